#pragma once

#include <vector>

#include "modes/problem/layout.h"

namespace qnmasym::inline modes {

/// The values of r at which an exponential in the coefficients peaks, each with the two where it has faded.
/// No singular point marks such a bump. They come from enclosures over the whole interval, so none is too
/// narrow or too far out. The layout needs its matching point, length and scale.
std::vector<double> landmarks_of(const SymbolicProblem& problem, const Evaluator& evaluate,
                                 const Arguments& usual, const Layout& layout);

}  // namespace qnmasym::inline modes
