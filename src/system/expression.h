#pragma once

#include <ginac/ex.h>

#include <map>
#include <span>
#include <string>
#include <unordered_map>

#include "algebra/field/budget.h"

namespace qnmasym::inline system {

using Expression = GiNaC::ex;

/// The bridge between GiNaC's expressions and canonical scalars.
///
/// GiNaC keeps an expression as it was written, and differentiates it; the canonical form decides what is
/// zero and what is too large. To GiNaC, I, the algebraic numbers and the atoms are plain symbols. Every
/// operation throws InputError where its result would pass a limit of size.
class Expressions {
 public:
  Expressions();

  /// The exact value of digits with an optional point and exponent, such as 1.5e-3.
  Expression decimal(const std::string& text);
  /// The canonical form as an expression: an expanded numerator over irreducible factors.
  Expression from(const Scalar& value);
  Scalar canonical(const Expression& expression);

  Expression sum(std::span<const Expression> terms);
  Expression product(std::span<const Expression> factors);
  /// The base must not be zero if the exponent is negative.
  Expression power(const Expression& base, long exponent);
  Expression derivative(const Expression& expression, Symbol symbol);

  Budget& budget() { return budget_; }

 private:
  void charge_lookup(const Expression& expression);
  Expression remembered(const Expression& expression, const Scalar& value);
  Expression settled(const Expression& expression, const Scalar& value);
  const Expression& atom(Symbol symbol);
  Expression basis_element(const FieldPtr& field, int index);
  Expression polynomial(const SymbolPoly& poly);
  Expression numerator(const Scalar& value);
  Scalar convert(const Expression& expression);
  Scalar sum_of_operands(const Expression& sum, size_t begin, size_t end);
  Scalar inverse(const Expression& expression);

  Budget budget_;
  std::unordered_map<Expression, Scalar> values_;
  std::unordered_map<Expression, Scalar> inverses_;
  std::map<Symbol, Expression> symbols_;
  std::map<std::pair<FieldPtr, int>, Expression> basis_;
};

}  // namespace qnmasym::inline system
