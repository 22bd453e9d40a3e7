#pragma once

#include "modes/problem.h"

namespace qnmasym {

/// The local solutions at a boundary in the user's terms, the smallest at large Im omega first.
BoundaryReport describe_boundary(const Problem& problem, int side);

}  // namespace qnmasym
