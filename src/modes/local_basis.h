#pragma once

#include <vector>

#include "formal/expansion.h"
#include "modes/local_family.h"

namespace qnmasym::inline modes {

/// A basis of a family in which no combination of solutions is smaller than its largest member.
struct LocalBasis {
  FamilySeries series;  // up to the last offset
  std::vector<LocalFamily::Column> columns;
};

/// Component i of Y counts as t^weights[i] Y_i.
LocalBasis local_basis(const Block& block, const Family& family, const std::vector<int>& weights);

}  // namespace qnmasym::inline modes
