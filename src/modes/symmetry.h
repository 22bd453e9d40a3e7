#pragma once

#include "modes/problem.h"

namespace qnmasym::inline modes {

/// Whether conj M(r, -conj omega) is M(r, omega) for real r, up to a constant rescaling of the unknowns, and
/// the boundary conditions respect that. Then the mirror image -conj(omega) of a mode is a mode.
bool has_mirror_symmetry(const Problem& problem);

}  // namespace qnmasym::inline modes
