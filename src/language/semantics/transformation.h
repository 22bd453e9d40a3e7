#pragma once

#include <optional>
#include <string>

#include "language/semantics/evaluator.h"
#include "language/semantics/load.h"

namespace qnmasym::inline language {

/// The changes of unknowns and of the variable that --gauge and --variable ask for.
class Transformation {
 public:
  Transformation(const LoadOptions& options, const DeclaredNames& names);

  /// The expressions in the options.
  std::vector<const Node*> roots() const;
  /// Finds the new variable: the name in --variable that the file does not declare.
  void name_variable(const std::vector<const Node*>& statements, Symbol old, const std::string& frequency);
  /// Evaluates the options with the file's names, applies the gauge and then the change of variable, and sets
  /// the field that holds the result.
  void apply(System& system, SyntaxEvaluator& evaluator) const;

 private:
  std::optional<Syntax> gauge_, change_;
  const Node* variable_ = nullptr;
};

}  // namespace qnmasym::inline language
