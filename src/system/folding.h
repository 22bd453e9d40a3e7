#pragma once

#include "algebra/field/valuation.h"
#include "system/system.h"

// A periodic cell [A, B], folded at its middle. Y(r) and its mirror image X(r) = S Y(A + B - r) obey one
// system of twice the size on the first half, with linear conditions at each end. S changes the signs of the
// odd derivatives, so that X holds the unknowns and their derivatives as Y does.
namespace qnmasym::inline system {

/// The system has a period, and the result has none. Throws InputError if an end or a match is singular.
System folded(const System& system);

/// That of a component of X.
inline std::string mirrored_name(const std::string& name) { return "mirrored " + name; }

/// An operand with unknowns, for the folded system.
Operand folded(Operand operand, const System& system, const Valuation& values);

/// The same cell with nothing imposed at its ends. A system without a period stays as it is.
inline System opened(System system) {
  system.period.reset();
  return system;
}

}  // namespace qnmasym::inline system
