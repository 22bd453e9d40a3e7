#pragma once

#include <string>
#include <vector>

#include "system/variable_change.h"

// apply_gauge and change_variable, carried over to the pieces, the jumps and the linear conditions.
namespace qnmasym::inline system {

/// Throws InputError, also if the gauge is singular at a break.
void change_unknowns_of_problem(System& system, const Matrix& gauge, const std::vector<std::string>& names);
/// Throws InputError, also if the breaks do not stay between the boundaries.
void change_variable_of_problem(System& system, const VariableChange& change);

}  // namespace qnmasym::inline system
