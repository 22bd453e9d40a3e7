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
  explicit BranchLabels(const Grid& grid) : grid_(grid), history_(grid) {}

  /// Gives each mode the label of its origin or a new one, and notes new and lost branches in the rows. Any
  /// such notes that the rows had are replaced.
  void label(PointRows& point, const Lineage& lineage) const;
  /// The same for the one mode that a sweep follows, which keeps its label unless it `is_new`.
  void label_single(long index, PointRows& point, bool is_new) const;
  /// Translates the labels of a shard's point, in its notes too. One that the map lacks is a new branch.
  void translate(PointRows& point, const LabelMap& labels) const;
  /// Takes in a point whose modes have their labels.
  void record(long index, const std::vector<ListedMode>& modes);
  const std::vector<ListedMode>* modes_at(long index) const { return history_.find(index); }

 private:
  using Labels = std::vector<std::optional<long>>;

  Labels inherited(const std::vector<std::optional<Origin>>& origins) const;
  void write(PointRows& point, const Labels& labels, const std::vector<long>& lost) const;

  const Grid& grid_;
  History<std::vector<ListedMode>> history_;
  long unused_ = 0;
  bool started_ = false;
};

}  // namespace qnmasym::inline sweep
