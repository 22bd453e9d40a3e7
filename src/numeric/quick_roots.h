#pragma once

#include <vector>

#include "numeric/ball.h"

namespace qnmasym::inline numeric {

/// The zeros of a small polynomial in double precision, with multiplicity. The constant coefficient comes
/// first, and leading zeros are ignored.
std::vector<Complex> quick_roots(std::vector<Complex> coefficients);

/// Logarithms of points from which to iterate towards the roots, given log |coefficient|: one circle for each
/// side of the Newton polygon (Bini, Numer. Algorithms 13, 179), so roots of all sizes are found.
std::vector<Complex> starting_logarithms(const std::vector<double>& log_sizes);

/// The least distance from z to one of the points; infinite if there is none.
double distance_to(const std::vector<Complex>& points, Complex z);

}  // namespace qnmasym::inline numeric
