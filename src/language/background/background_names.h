#pragma once

#include <optional>

#include "algebra/function/tabulated.h"
#include "language/background/load_solution.h"
#include "language/background/solved.h"
#include "language/semantics/evaluator.h"

namespace qnmasym::inline language {

/// The names of a solved background, for the statements after its block.
class BackgroundNames {
 public:
  /// Solves it. Throws ComputeError, and a LocatedError for a fault of the block.
  BackgroundNames(BackgroundBlock block, SyntaxEvaluator& evaluator);

  /// Once for each piece, since shorthands may differ between them.
  void declare();
  const BackgroundSolution& solution() const { return solution_; }

 private:
  void declare_constants(Scope& scope);
  void make_unknowns();
  void add_equations();
  SyntaxEvaluator::SignChanges sign_changes(const Scalar& value);
  /// Values of the argument that are close enough to show each change of sign.
  std::vector<Rational> probes() const;

  BackgroundBlock block_;
  SyntaxEvaluator& evaluator_;
  std::vector<const Node*> points_;
  std::vector<int> infinities_;
  std::shared_ptr<const SolvedBackground> solved_;
  BackgroundSolution solution_;
  Scalar origin_, span_ = 1;  // r = origin + span u
  std::shared_ptr<std::vector<EndEquations>> equations_ = std::make_shared<std::vector<EndEquations>>();
  std::vector<std::pair<Scalar, SyntaxEvaluator::SignChanges>> signs_;
};

}  // namespace qnmasym::inline language
