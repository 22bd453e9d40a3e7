#pragma once

#include <string>
#include <vector>

#include "language/semantics/evaluator.h"

// The linear conditions of `where`, `dirichlet` and `neumann`. Faults are thrown as LocatedError.
namespace qnmasym::inline language {

struct StatedCondition {
  const Node* node;
  std::string text;
  Combination terms;
};
using StatedConditions = std::vector<StatedCondition>;

/// `node` holds the equations after `where`, or is one of the two words. Jets refer to `unknowns`.
StatedConditions stated_conditions(const Node& node, const std::vector<std::string>& unknowns,
                                   SyntaxEvaluator& evaluator);

/// The row that multiplies Y, for a system without layers.
std::vector<Scalar> row_of(const Combination& terms, const std::vector<std::string>& unknowns,
                           const System& system);

struct PosedEnd {
  std::vector<LinearCondition> conditions;
  /// Whether the system and the conditions are known to be regular at the point, so that each condition
  /// removes one solution.
  bool is_ordinary = false;
};

/// The conditions in terms of Y, for a system without layers. Refuses dependent ones, but drops those that
/// `dirichlet` or `neumann` implies twice.
PosedEnd pose(const StatedConditions& stated, const std::vector<std::string>& unknowns, const Point& point,
              const System& system);

/// Between two ordinary points, the conditions must be as many as the components of Y.
void check_count(const PosedEnd& first, const PosedEnd& second, int size, const Node& where);

}  // namespace qnmasym::inline language
