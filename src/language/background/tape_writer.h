#pragma once

#include <map>
#include <optional>
#include <span>

#include "algebra/field/scalar.h"
#include "algebra/function/atom.h"
#include "background/nonlinear_problem.h"

namespace qnmasym::inline table {
struct SmoothFunction;
}

namespace qnmasym::inline language {

/// What the symbols and the atoms of a background's equations stand for.
struct TapeInputs {
  InputLayout layout;
  Symbol variable;
  std::vector<Symbol> constants;
  std::vector<const SmoothFunction*> unknowns;  // the functions of their atoms
  /// The state that picks the piece of each table; empty if any will do.
  std::span<const Ball> state;

  /// The unknown of an atom, or a negative number.
  int unknown_of(Symbol symbol) const;
};

/// The values as outputs, with their constants at the thread's precision. If there is a regime, it gets the
/// margins of the tables' pieces, and what the functions require. Throws InputError.
RealTape tape_of(const std::vector<Scalar>& values, const TapeInputs& inputs, Regime* regime = nullptr);

}  // namespace qnmasym::inline language
