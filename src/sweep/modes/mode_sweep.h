#pragma once

#include "report/plot/plots.h"
#include "sweep/job.h"
#include "sweep/modes/seams.h"
#include "sweep/plan.h"

namespace qnmasym::inline sweep {

/// The modes at each point of a grid, with labels that follow their branches.
class ModeSweep : public SweepJob {
 public:
  ModeSweep(const ProblemFamily& family, const Grid& grid, ModeRequest request, RowStyle style);

  /// Keeps the branches of the shard's points, for figure().
  void plot(Shard shard) { plotted_ = shard; }
  Figure figure() const;

  long size() const override { return grid_.size(); }
  long block_size() const override;
  const RowLayout& layout() const override { return layout_; }
  Cells values(long index) const override { return family_.evident_values(grid_.point(index)); }
  void solve(long begin, long end, bool restarted,
             const std::function<void(const PointResult&)>& emit) const override;
  void complete(PointResult& result) const override;
  void rejoin(long index, long shard_begin, PointRows& point) override;
  bool has_more_rows(long index, const PointRows& point) const override;
  void record(long index, const PointRows& point) override;
  bool disowns(long index, const PointRows& point) const override;

 private:
  /// With the values that were solved for, as the rows have them.
  ParameterPoint point_of(long index, const PointRows& point) const;

  const ProblemFamily& family_;
  const Grid& grid_;
  ModeRequest request_;
  RowStyle style_;
  RowLayout layout_;
  BranchLabels labels_;
  SeamMender seams_;
  long next_ = 0;  // the point after the last that was recorded
  std::optional<Shard> plotted_;
  BranchPlot plot_;
  SolutionPlot solutions_;
  Cells first_values_, last_values_;
};

}  // namespace qnmasym::inline sweep
