#pragma once

#include "modes/problem/numeric_problem.h"
#include "modes/spectrum.h"

namespace qnmasym::inline modes {

/// The local solutions at a boundary in the user's terms, the smallest at large Im omega first.
BoundaryReport describe_boundary(const NumericProblem& problem, int side);

}  // namespace qnmasym::inline modes
