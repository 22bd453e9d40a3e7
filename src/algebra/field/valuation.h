#pragma once

#include <map>
#include <vector>

#include "algebra/field/field.h"
#include "algebra/function/atom.h"
#include "numeric/ball.h"

namespace qnmasym::inline algebra {

/// Numerical values for the symbols and the algebraic numbers, by which scalars evaluate to balls at the
/// current precision. Atoms take their principal values.
class Valuation {
 public:
  /// The value must be free of symbols.
  void set(Symbol symbol, const Scalar& value);
  /// Gives a symbol, or an atom, a value that is not exact.
  void place(Symbol symbol, const Ball& value);
  /// Fixes a Root::any generator as the root nearest to an approximation.
  void choose(const FieldPtr& field, const Ball& approximation) { chosen_[field] = approximation; }
  /// The symbols that have values.
  SymbolSet known() const;

  Ball operator()(const Scalar& value) const;
  /// Raises the precision until the result has `bits` correct bits. Exactly zero if no precision tells it
  /// from 0. It allows for a few thousand bits to cancel, and for `cancelling` more.
  Ball accurate(const Scalar& value, long bits, long cancelling = 0) const;
  /// The values that the generator of a field may take, given those below it.
  std::vector<Ball> roots(const FieldPtr& field) const;
  /// One valuation for each way to choose the generators of `top` above `base`.
  std::vector<Valuation> conjugates(const FieldPtr& base, const FieldPtr& top) const;

 private:
  Ball polynomial_value(const SymbolPoly& poly) const;
  Ball coordinates_value(const FieldPtr& field, std::span<const SymbolPoly> coordinates) const;
  const Ball& generator_value(const FieldPtr& field) const;
  const Ball& symbol_power(int index, int exponent) const;
  Ball symbol_value(Symbol symbol) const;
  Ball atom_value(Symbol symbol) const;
  void forget_values_with(Symbol symbol);

  std::map<int, Scalar> symbols_;
  std::map<Symbol, Ball> placed_;
  std::map<FieldPtr, Ball> chosen_;
  mutable std::map<Symbol, ZeroBracket> brackets_;
  mutable std::map<std::pair<FieldPtr, long>, Ball> generators_;  // by precision
  mutable std::map<std::tuple<int, int, long>, Ball> powers_;
};

}  // namespace qnmasym::inline algebra
