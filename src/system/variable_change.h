#pragma once

#include "system/system.h"

namespace qnmasym::inline system {

/// A rational change from the variable r to a new variable u.
struct VariableChange {
  Symbol variable;  // u
  /// u as a function of r or, if `backwards`, r as a function of u.
  Scalar function;
  bool backwards = false;
};

/// Rewrites the system and all that belongs to it. Primed unknowns become derivatives by u. Throws InputError
/// if the function is constant, or the result is not rational in u.
void change_variable(System& system, const VariableChange& change);

}  // namespace qnmasym::inline system
