#pragma once

#include <deque>
#include <string>
#include <vector>

#include "language/semantics/evaluator.h"
#include "theory/theory.h"

namespace qnmasym::inline language {

/// The unknowns of a file and its matrix or equations, from which the first-order system follows.
class Body {
 public:
  explicit Body(SyntaxEvaluator& evaluator) : evaluator_(evaluator) {}

  void add_unknown(const Node& statement);
  void set_matrix(const Node& statement);
  void add_equation(const Node& statement);
  /// Takes the unknowns and the equations of a theory.
  void add_theory(const Node& statement, const PerturbationEquations& derived);
  /// After a matrix, a shorthand for a combination of its unknowns counts as an eliminated unknown.
  void add_shorthand(const std::string& name, const LinearForm& form);
  /// Fills in the unknowns, the matrix and what the elimination found. Unknowns that were not declared become
  /// names.
  void complete(System& system, const Place& start, bool is_block) const;
  /// The names of the unknowns that jets refer to.
  std::vector<std::string> unknown_names(const System& system) const;

 private:
  struct Component {
    Jet jet;
    const Node* declaration;
  };

  void complete_from_matrix(System& system) const;
  void complete_from_equations(System& system) const;
  void append_component(System& system, Jet jet) const;
  [[noreturn]] void refuse_inconsistent(Symbol variable) const;

  SyntaxEvaluator& evaluator_;
  std::vector<const Node*> unknowns_;
  std::vector<Component> declared_;  // the unknowns and any derivatives listed with them
  const Node* matrix_statement_ = nullptr;
  Matrix matrix_;
  std::vector<Eliminated> derived_;
  std::vector<const Node*> equation_statements_;
  std::vector<Combination> equations_;
  const Node* theory_ = nullptr;
  std::deque<Node> theory_unknowns_;
  std::vector<Scalar> nonzero_;
  Rewriting on_shell_;
};

}  // namespace qnmasym::inline language
