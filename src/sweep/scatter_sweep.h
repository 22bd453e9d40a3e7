#pragma once

#include "continuation/family.h"
#include "report/scattering/channel_rows.h"
#include "sweep/grid.h"
#include "sweep/job.h"
#include "sweep/plan.h"

namespace qnmasym::inline sweep {

/// Transmission and reflection at each frequency, for each point of a grid. The frequency runs fastest.
class ScatterSweep : public SweepJob {
 public:
  /// `frequencies` has one axis, of real values. Throws InputError for too many points, and ComputeError if
  /// nothing is swept and the system does not scatter.
  ScatterSweep(const ProblemFamily& family, const Grid& grid, const Grid& frequencies, Digits digits,
               RowStyle style);

  /// Keeps the curves of the shard's points, for figure().
  void plot(Shard shard) { plotted_ = shard; }
  Figure figure() const;

  long size() const override { return grid_.size() * frequencies_.size(); }
  long block_size() const override;
  const RowLayout& layout() const override { return layout_; }
  Cells values(long index) const override;
  void solve(long begin, long end, bool restarted,
             const std::function<void(const PointResult&)>& emit) const override;
  void record(long index, const PointRows& point) override;
  bool disowns(long index, const PointRows& point) const override;

 private:
  ExactValue frequency(long index) const { return frequencies_.point(index % frequencies_.size())[0]; }
  /// Of points that have the same parameters.
  std::vector<PointRows> rows(long begin, long end) const;

  const ProblemFamily& family_;
  const Grid& grid_;
  const Grid& frequencies_;
  RowStyle style_;
  Digits digits_;
  RowLayout layout_;
  std::optional<ModeProblem> only_problem_;  // if nothing is swept
  std::optional<Shard> plotted_;
  TransmissionPlot plot_;
};

}  // namespace qnmasym::inline sweep
