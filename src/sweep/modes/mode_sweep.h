#pragma once

#include "report/plot/plots.h"
#include "sweep/job.h"
#include "sweep/modes/seams.h"
#include "sweep/plan.h"

namespace qnmasym::inline sweep {

/// The modes at each point of a grid, with labels that follow their branches.
class ModeSweep : public SweepJob {
 public:
  /// Each mode will have the `quantities`, of which only the kinds and names count.
  ModeSweep(const ProblemFamily& family, const Grid& grid, ModeRequest request,
            const std::vector<Quantity>& quantities, RowStyle style);

  /// Keeps the branches of the shard's points, for figure().
  void plot(Shard shard) { plotted_ = shard; }
  Figure figure() const;

  long size() const override { return grid_.size(); }
  long block_size() const override;
  const RowLayout& layout() const override { return layout_; }
  Cells values(long index) const override { return family_.evident_values(grid_.point(index)); }
  void solve(long begin, long end, bool restarted,
             const std::function<void(const PointResult&)>& emit) const override;
  void complete(PointResult& result) const override { labels_.label(result.point, result.lineage); }
  void rejoin(long index, long shard_begin, PointRows& point) override {
    seams_.relabel(index, shard_begin, labels_, point);
  }
  void record(long index, const PointRows& point) override;
  bool disowns(long index, const PointRows& point) const override;

 private:
  const ProblemFamily& family_;
  const Grid& grid_;
  ModeRequest request_;
  RowStyle style_;
  RowLayout layout_;
  BranchLabels labels_;
  SeamMender seams_;
  std::optional<Shard> plotted_;
  BranchPlot plot_;
  Cells first_values_, last_values_;
};

}  // namespace qnmasym::inline sweep
