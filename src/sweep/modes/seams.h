#pragma once

#include "sweep/modes/labels.h"
#include "sweep/modes/tracer.h"

namespace qnmasym::inline sweep {

/// Carries branch labels across the seams between shards. A shard's labels already say how its own points are
/// linked. Only modes that may come from a point before the shard are traced back, as the whole run would,
/// and no point is searched again.
class SeamMender {
 public:
  /// `may_fold` says whether the request lets a symmetric spectrum be listed by halves.
  SeamMender(const ProblemFamily& family, const Grid& grid, long block_size, bool may_fold)
      : family_(family), grid_(grid), block_size_(block_size), may_fold_(may_fold), failed_(grid) {}

  /// For every point, in order.
  void relabel(long index, long shard_begin, const BranchLabels& labels, PointRows& point);

 private:
  int anchors_within(long index, long shard_begin) const;
  bool is_folded(const std::vector<ListedMode>& modes, const std::vector<ListedMode>* before) const;

  const ProblemFamily& family_;
  const Grid& grid_;
  long block_size_;
  bool may_fold_;
  std::optional<BranchTracer> tracer_;  // knows what the whole run's worker would
  History<bool> failed_;
  LabelMap map_;
};

}  // namespace qnmasym::inline sweep
