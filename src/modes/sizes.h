#pragma once

#include <vector>

#include "modes/local_branch.h"

namespace qnmasym::inline modes {

/// One local solution: a column of the family of a branch.
struct Member {
  int branch = 0, column = 0;
};

/// Negative if a is smaller than b towards the boundary, and zero if neither is.
int compare_sizes(const Side& side, const std::vector<Branch>& branches, Member a, Member b);

/// All local solutions, the smallest first.
std::vector<Member> by_size(const Side& side, const std::vector<Branch>& branches);

}  // namespace qnmasym::inline modes
