#pragma once

#include "cli/grid.h"
#include "cli/point_result.h"

namespace qnmasym::inline cli {

/// Numbers the branches of a sweep as its points come in, in order.
class BranchLabels {
 public:
  explicit BranchLabels(const Grid& grid) : history_(grid) {}

  /// Gives each mode the label of its origin or a new one, and notes new and lost branches in the rows.
  void label(PointResult& result) const;
  /// Takes in a point whose modes have their labels.
  void record(long index, const std::vector<ListedMode>& modes);

 private:
  std::vector<std::optional<long>> inherited(const PointResult& result) const;

  History<std::vector<ListedMode>> history_;
  long unused_ = 0;
  bool started_ = false;
};

}  // namespace qnmasym::inline cli
