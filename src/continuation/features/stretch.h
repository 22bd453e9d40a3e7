#pragma once

#include <array>
#include <map>

#include "algebra/field/valuation.h"
#include "continuation/features/taylor_model.h"

namespace qnmasym::inline continuation {

/// Some symbols move along straight lines, from s = -1/2 to 1/2. This encloses scalars on the complex disc
/// |s| <= 1 round that stretch. A zero, a table or a higher function is known only by its chord.
class Stretch {
 public:
  /// `others` has the symbols that stay. Polynomials of fewer than `length` terms are not truncated.
  Stretch(const Valuation& others, size_t length) : ends_{others, others}, length_(length) {}

  /// Both must come before any use of the symbol.
  void move(Symbol symbol, const Ball& first, const Ball& last);
  void move(Symbol symbol, const Scalar& value);

  /// Where it has no value, its spread is infinite.
  ScaledModel operator()(const Scalar& value);

 private:
  const ScaledModel& power(Symbol symbol, long exponent);
  const ScaledModel& generator(const FieldPtr& field);
  ScaledModel polynomial(const SymbolPoly& poly);
  ScaledModel coordinates(const FieldPtr& field, std::span<const SymbolPoly> parts);
  ScaledModel function(Symbol symbol);
  std::array<Ball, 2> at_the_ends(const Scalar& value) const;
  ScaledModel chord(const Scalar& value) const;

  std::array<Valuation, 2> ends_;
  size_t length_;
  std::map<std::pair<Symbol, long>, ScaledModel> powers_;
  std::map<FieldPtr, ScaledModel> generators_;
};

}  // namespace qnmasym::inline continuation
