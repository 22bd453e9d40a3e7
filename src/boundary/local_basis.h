#pragma once

#include <vector>

#include "boundary/local_family.h"

namespace qnmasym::inline boundary {

/// A basis of a family in which no combination of solutions is smaller than its largest member. Derivatives
/// among the components count as z^k u^(k). With linear conditions at the boundary, it is their left sides
/// whose sizes are so ordered, and the solutions that meet them are some of the basis.
struct LocalBasis {
  FamilySeries series;  // up to the last offset
  std::vector<LocalFamily::Column> columns;
};

LocalBasis local_basis(const System& system, const Boundary& boundary, const Block& block,
                       const FamilyPart& part);

}  // namespace qnmasym::inline boundary
