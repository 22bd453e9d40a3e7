#pragma once

#include <vector>

#include "numeric/ball.h"

namespace qnmasym::inline modes {

/// The zeros of a small polynomial in double precision, with multiplicity. The constant coefficient comes
/// first, and leading zeros are ignored.
std::vector<Complex> quick_roots(std::vector<Complex> coefficients);

/// The least distance from z to one of the points; infinite if there is none.
double distance_to(const std::vector<Complex>& points, Complex z);

}  // namespace qnmasym::inline modes
