#pragma once

#include <optional>

#include "algebra/function/special.h"
#include "algebra/linear/matrix.h"
#include "language/semantics/functions.h"
#include "language/semantics/piece_cursor.h"
#include "language/semantics/radicals.h"
#include "language/semantics/scope.h"
#include "system/system.h"

namespace qnmasym::inline language {

class Tables;

/// Gives expressions their values. Every fault is thrown as a LocatedError.
class SyntaxEvaluator {
 public:
  /// Starts with I and infinity as the only names.
  explicit SyntaxEvaluator(std::shared_ptr<Tables> tables = nullptr);

  /// What differs between a file and a block in it.
  struct Context {
    Scope scope;
    std::optional<Symbol> variable;
    PieceCursor* cursor = nullptr;  // decides each if(); null where none may stand
    std::string boundary;  // the point whose conditions are being read, which may be an argument as in u(0)
  };
  Context& context() { return context_; }

  /// Declares the name that primes and root() refer to.
  void set_variable(Symbol variable);
  /// Declares a further variable, for a change of variable.
  void add_variable(const Node& name);
  Scope& scope() { return context_.scope; }
  Radicals& radicals() { return radicals_; }
  LinearForm constant(const Scalar& value) { return {expressions_.from(value), {}}; }

  /// The value in canonical form, fit to be used many times.
  Binding shorthand(const Node& node);
  /// The coefficients of the jets.
  Combination combination(const LinearForm& form);
  /// A value without unknowns.
  Scalar scalar(const Node& node);
  /// The same, from an expression without if().
  Scalar uniform_scalar(const Node& node);
  /// A value without symbols, in which parameters stand for their values.
  Scalar number(const Node& node);
  /// A whole number from 1.
  long index(const Node& node);
  Point point(const Node& node);
  Matrix square_matrix(const Node& rows);
  /// The left side minus the right.
  Combination equation(const Node& statement);
  /// Whether a binding holds the variable, an unknown or an if().
  bool belongs_to_problem(const Binding& binding);
  /// Whether a derivative of an if() was taken.
  bool differentiated_pieces() const { return differentiated_pieces_; }

 private:
  LinearForm evaluate(const Node& node);
  LinearForm dispatch(const Node& node);
  LinearForm name(const Node& node);
  LinearForm sum(const std::vector<LinearForm>& terms);
  LinearForm scaled(LinearForm form, const Expression& factor);
  LinearForm product(const Node& node);
  LinearForm reciprocal(const Node& node);
  LinearForm power(const Node& node);
  PieceCursor& cursor_for(const Node& node);
  bool varies(const Scalar& value) const { return (value.symbols() & variables_) != 0; }
  bool varies(const LinearForm& form) {
    return !form.jets.empty() || varies(expressions_.canonical(form.free));
  }

  // In derivatives.cpp.
  LinearForm derivative(const LinearForm& form);
  LinearForm derivative(const Node& operand, long order);
  LinearForm application(const Node& node);
  LinearForm differential(const Node& node);
  long order_by(const Node& variable, const Node* order);

  // In calls.cpp.
  LinearForm call(const Node& node);
  LinearForm function(const std::string& name, const Node& argument);
  LinearForm special(const Node& node, const SpecialName& name);
  LinearForm root(const Node& node);
  LinearForm choice(const Node& node);
  void check_names(const Node& node);
  LinearForm table(const Node& node);

  Expressions expressions_;
  Context context_;
  Radicals radicals_;
  Functions functions_{radicals_, expressions_.budget()};
  std::shared_ptr<Tables> tables_;
  SymbolSet variables_ = 0;
  bool parameters_are_values_ = false, differentiated_pieces_ = false;
  long piecewise_uses_ = 0;
};

}  // namespace qnmasym::inline language
