#pragma once

#include <vector>

#include "system/system.h"

// What kind of functions a system's coefficients are.
namespace qnmasym::inline system {

/// The atoms that depend on the variable, in the matrix of any layer, each after those in its argument.
std::vector<Symbol> varying_atoms(const System& system);
/// Whether the matrix of every layer is rational in the variable. Its constants may still be atoms, as pi is.
inline bool is_rational(const System& system) { return varying_atoms(system).empty(); }

}  // namespace qnmasym::inline system
