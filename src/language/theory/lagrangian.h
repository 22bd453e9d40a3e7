#pragma once

#include <map>
#include <set>
#include <string>

#include "language/semantics/evaluator.h"
#include "theory/action.h"

namespace qnmasym::inline language {

/// A name's text without its indices.
std::string tensor_stem(const Node& name);
/// Whether a name in the expression has one of these stems, or is a tensor of the geometry that `scope` does
/// not hide.
bool holds_tensor(const Node& node, const std::set<std::string>& stems, const Scope& scope);

/// Gives the expressions of a theory block their values on an Action's tape.
class LagrangianReader {
 public:
  /// `fields` names those of the action. `constant` gives the value of an expression without tensors.
  LagrangianReader(Action& action, const std::vector<std::string>& fields, const Scope& scope,
                   std::function<Scalar(const Node&)> constant);

  void define(const Node& shorthand);
  Component scalar(const Node& node);

 private:
  Indexed evaluate(const Node& node);
  Indexed dispatch(const Node& node);
  std::vector<Tensor>& derivatives_of(const Node& name);
  Indexed tensor(const Node& name);
  Indexed sum(const Node& node);
  Indexed product(const std::vector<const Node*>& factors);
  Indexed power(const Node& node);
  Component raised(Component base, const Scalar& exponent);
  Component function(const Node& call);

  Action& action_;
  const Scope& scope_;
  std::function<Scalar(const Node&)> constant_;
  std::set<std::string> stems_;                         // of the fields and the shorthands
  std::map<std::string, std::vector<Tensor>> tensors_;  // each with its covariant derivatives so far
};

}  // namespace qnmasym::inline language
