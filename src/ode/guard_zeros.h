#pragma once

#include <vector>

#include "ode/enclosure.h"

namespace qnmasym::inline ode {

/// Mends in ball arithmetic the zeros of the guards that double precision has found beside an interval.
/// Those that rounding has split off a multiple zero at an end go back to it. Towards infinity, the first
/// zero at which a guard changes sign is added, however far out.
void correct_singular_points(const Program& program, Enclosure enclosure, double low, double high,
                             std::vector<Complex>& points);

}  // namespace qnmasym::inline ode
