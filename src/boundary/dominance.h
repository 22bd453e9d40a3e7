#pragma once

#include <vector>

#include "boundary/local_branch.h"

namespace qnmasym::inline boundary {

/// One local solution: a column of the family of a branch.
struct Member {
  int branch = 0, column = 0;
};

/// Negative if a is smaller than b towards the boundary, and zero if neither is.
int compare_sizes(const BoundaryAlgebra& side, const std::vector<LocalBranch>& branches, Member a, Member b);

/// Whether the left sides of the boundary's linear conditions tend to zero on a solution.
bool meets_conditions(const BoundaryAlgebra& side, const std::vector<LocalBranch>& branches, Member member);

/// All local solutions, the smallest first.
std::vector<Member> by_size(const BoundaryAlgebra& side, const std::vector<LocalBranch>& branches);

}  // namespace qnmasym::inline boundary
