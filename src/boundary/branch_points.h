#pragma once

#include <vector>

#include "boundary/local_branch.h"

// The frequencies at which the local solutions of a boundary may branch. `usual` gives the other arguments,
// and `scale` is a typical frequency.
namespace qnmasym::inline boundary {

/// Where roots of a tower meet.
std::vector<Complex> algebraic_branch_points(const BoundaryAlgebra& side, const Evaluator& evaluate);

/// Where a difference of exponential parts is zero or infinite, or an exponent infinite, other than those
/// known.
std::vector<Complex> turning_frequencies(const BoundaryAlgebra& side, const Evaluator& evaluate,
                                         const Arguments& usual, double scale,
                                         const std::vector<Complex>& known);

/// A distance from a point that is small beside all other features, and large beside rounding.
double close_to(Complex point, const std::vector<Complex>& others, double scale);

/// Without the parts that are only the rounding of a number of this size.
Complex snapped(Complex z, double size);

/// Appends a point unless it is there, to rounding.
void add_point(Complex point, std::vector<Complex>& points);

}  // namespace qnmasym::inline boundary
