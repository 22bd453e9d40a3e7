#pragma once

#include <map>

#include "report/modes/mode_rows.h"
#include "sweep/grid.h"
#include "sweep/point_result.h"

namespace qnmasym::inline sweep {

/// From a shard's own labels to those of the whole sweep.
using LabelMap = std::map<long, long>;

/// Numbers the branches of a sweep as its points come in, in order.
class BranchLabels {
 public:
  explicit BranchLabels(const Grid& grid) : history_(grid) {}

  /// Gives each mode the label of its origin or a new one, and notes new and lost branches in the rows. Any
  /// such notes that the rows had are replaced.
  void label(PointRows& point, const Lineage& lineage) const;
  /// Translates the labels of a shard's point, in its notes too. One that the map lacks is a new branch.
  void translate(PointRows& point, const LabelMap& labels) const;
  /// Takes in a point whose modes have their labels.
  void record(long index, const std::vector<ListedMode>& modes);
  const std::vector<ListedMode>* modes_at(long index) const { return history_.find(index); }

 private:
  using Labels = std::vector<std::optional<long>>;

  Labels inherited(const std::vector<ListedMode>& modes, const Lineage& lineage) const;
  void write(PointRows& point, const Labels& labels, const std::vector<long>& lost) const;

  History<std::vector<ListedMode>> history_;
  long unused_ = 0;
  bool started_ = false;
};

}  // namespace qnmasym::inline sweep
