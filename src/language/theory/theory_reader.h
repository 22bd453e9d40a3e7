#pragma once

#include <set>
#include <string>
#include <vector>

#include "language/semantics/evaluator.h"
#include "language/semantics/outline.h"
#include "theory/action.h"

namespace qnmasym::inline language {

/// Whether a parameter is the multipole of a theory, and this value has other equations than a symbol stands
/// for.
bool is_low_multipole(const Statements& statements, const std::string& parameter, const Scalar& value);

/// Carries out a theory block. Its shorthands are local to it.
class TheoryReader {
 public:
  TheoryReader(SyntaxEvaluator& evaluator, const System& system, const Node& block);
  TheoryReader(const TheoryReader&) = delete;
  TheoryReader& operator=(const TheoryReader&) = delete;
  ~TheoryReader();

  /// Fails unless the background solves the field equations.
  PerturbationEquations perturbation_equations();
  /// The unknown functions are the names in the metric and the fields that vary or are not declared.
  BackgroundProblem background_problem();

 private:
  void read_background();
  void free_functions(const Node& node);
  Scalar background_value(const Node& node);
  std::vector<Scalar> form(const Node& node, std::vector<std::vector<int>> monomials, const char* advice);
  MatterField read_vector(const Node& statement);
  void read_metric(const Node& statement);
  void read_field(const Node& statement);
  void read_sector(const Node& statement);
  Scalar constant(const Node& node);
  void vary(Action& action);
  Scalar derivative(const Scalar& value);
  Scalar power(const Scalar& base, const Scalar& exponent);
  RadialAlgebra algebra();

  SyntaxEvaluator& evaluator_;
  const System& system_;
  const Node& block_;
  Scope outer_scope_;
  Theory theory_;
  std::vector<std::string> field_names_;
  Statements tensor_shorthands_;
  bool frees_functions_ = false;
  std::vector<std::string> free_names_;
  SymbolSet free_symbols_ = 0;  // of those and their derivatives
};

}  // namespace qnmasym::inline language
