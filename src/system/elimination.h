#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "algebra/linear/matrix.h"
#include "system/jet.h"

namespace qnmasym::inline system {

/// A first-order system of the smallest size with the same solutions as some linear equations.
struct Elimination {
  /// The unknowns that the equations leave free. If there is one, the other members are empty.
  std::vector<int> undetermined;
  /// Y. It is empty if zero is the only solution.
  std::vector<Jet> components;
  /// dY/dr = matrix Y
  Matrix matrix;
  /// Each unknown that is no component, as a row that multiplies Y.
  std::map<int, std::vector<Scalar>> eliminated;
  /// Jets of negative unknowns are given functions. These are their terms in dY/dr and in the eliminated
  /// unknowns.
  std::vector<Combination> forcing;
  std::map<int, Combination> eliminated_forcing;
  /// What the equations ask of those functions alone. It is set even if an unknown is undetermined.
  std::vector<Combination> constraints;
};

/// Simplifies a coefficient by the relations that hold between its functions.
using Rewriting = std::function<Scalar(const Scalar&)>;

/// Differentiates and combines the equations until each unknown leads at most one (the Popov form of the
/// operator matrix). The jets below the leaders are Y. Where the highest derivatives can be solved for, they
/// are the leaders; otherwise Y prefers low derivatives, and then early unknowns. Any rewriting is applied to
/// each new coefficient.
Elimination eliminate(const std::vector<Combination>& equations, int unknown_count, Symbol variable,
                      const Rewriting& rewriting = {});

/// The equations without any one of which the rest determine every unknown and have a solution besides zero.
std::vector<int> suspect_equations(std::vector<Combination> equations, int unknown_count, Symbol variable);

}  // namespace qnmasym::inline system
