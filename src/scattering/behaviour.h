#pragma once

#include <vector>

#include "modes/problem/numeric_problem.h"

namespace qnmasym::inline scattering {

/// The power at which the unknowns of a solution start, and then the rates of its exponential part.
inline std::vector<Complex> behaviour_of(const BoundaryAlgebra& side, const BranchSet& set, Member member) {
  const LocalBranch& branch = set.branches[member.branch];
  const LocalFamily& family = side.families[branch.family];
  std::vector<Complex> rates = branch.rates;
  rates[0] += static_cast<double>(family.columns[member.column].own_power) / family.ramification;
  return rates;
}

}  // namespace qnmasym::inline scattering
