#pragma once

#include <map>
#include <vector>

#include "algebra/field/valuation.h"

namespace qnmasym::inline algebra {

/// Makes relations between constants hold exactly, such as f(r0) = 0 for r0 = root(f, 1). Each is solved for
/// one indeterminate, which is then replaced; if none enters linearly, an atom is adjoined to the tower.
class ConstantRelations {
 public:
  /// The sample has a value for every symbol. Only the symbols in `solvable` and atoms may be replaced.
  ConstantRelations(FieldPtr field, Valuation sample, SymbolSet solvable)
      : field_(std::move(field)), sample_(std::move(sample)), solvable_(solvable) {}

  /// `zero` has been through operator() and vanishes at the sample. Throws ComputeError if nothing in it can
  /// be solved for.
  void impose(const Scalar& zero);
  /// Lets a number stand for an atom, which is no relation.
  void approximate(Symbol atom, const Rational& number) { replace(atom, number); }
  /// An equal value, in which the relations show.
  Scalar operator()(const Scalar& value) const;

  const FieldPtr& field() const { return field_; }
  const Valuation& sample() const { return sample_; }
  SymbolSet solvable() const { return solvable_; }
  /// The relations, or the factor of each that vanishes at the sample.
  const std::vector<Scalar>& imposed() const { return imposed_; }

 private:
  std::vector<Symbol> candidates(const Scalar& zero) const;
  void replace(Symbol symbol, const Scalar& value);

  FieldPtr field_;
  Valuation sample_;
  SymbolSet solvable_;
  std::map<Symbol, Scalar> replacements_;
  std::vector<Scalar> imposed_;
};

}  // namespace qnmasym::inline algebra
