#pragma once

#include <optional>

#include "algebra/linear/matrix.h"
#include "language/semantics/radicals.h"
#include "language/semantics/scope.h"
#include "system/system.h"

namespace qnmasym::inline language {

/// Gives expressions their values. Every fault is thrown as a LocatedError.
class SyntaxEvaluator {
 public:
  /// Starts with I and infinity as the only names.
  SyntaxEvaluator();

  /// Declares the name that primes and root() refer to.
  void set_variable(Symbol variable);
  /// Declares a further variable, which may stand in no root or exponent either.
  void add_variable(const Node& name);
  Scope& scope() { return scope_; }
  Radicals& radicals() { return radicals_; }
  LinearForm constant(const Scalar& value) { return {expressions_.from(value), {}}; }

  /// The value in canonical form, fit to be used many times.
  LinearForm shorthand(const Node& node);
  /// The coefficients of the jets.
  Combination combination(const LinearForm& form);
  /// A value without unknowns.
  Scalar scalar(const Node& node);
  /// A value without symbols, in which parameters stand for their values.
  Scalar number(const Node& node);
  /// A whole number from 1.
  long index(const Node& node);
  Point point(const Node& node);
  Matrix square_matrix(const Node& rows);
  /// The left side minus the right.
  Combination equation(const Node& statement);

 private:
  LinearForm evaluate(const Node& node);
  LinearForm dispatch(const Node& node);
  LinearForm name(const Node& node);
  LinearForm sum(const std::vector<LinearForm>& terms);
  LinearForm scaled(LinearForm form, const Expression& factor);
  LinearForm product(const Node& node);
  LinearForm reciprocal(const Node& node);
  LinearForm power(const Node& node);
  LinearForm derivative(const LinearForm& form);
  LinearForm application(const Node& node);
  LinearForm root(const Node& node);
  Expression radical(const Scalar& base, long index);
  bool varies(const Scalar& value) const { return (value.symbols() & variables_) != 0; }

  Expressions expressions_;
  Scope scope_;
  Radicals radicals_;
  std::optional<Symbol> variable_;
  SymbolSet variables_ = 0;
  bool parameters_are_values_ = false;
};

}  // namespace qnmasym::inline language
