#pragma once

#include <vector>

#include "modes/problem/numeric_problem.h"

namespace qnmasym::inline modes {

/// The places and sizes of the states that a linear condition at a singular boundary could bind, as a mixed
/// condition does in anti-de Sitter space. The sizes compare the coefficients of an unknown and of its
/// derivatives, at the frequency scale.
std::vector<Site> surface_states(const NumericProblem& problem);

}  // namespace qnmasym::inline modes
