#pragma once

#include "continuation/family.h"
#include "sweep/grid.h"
#include "sweep/job.h"
#include "sweep/plan.h"

namespace qnmasym::inline sweep {

/// A row at each value of an axis, such as the frequency, for each point of a grid. The axis runs fastest.
class AxisSweep : public SweepJob {
 public:
  /// Keeps the curves of the shard's points, for a figure.
  void plot(Shard shard) { plotted_ = shard; }

  long size() const override { return grid_.size() * axis_.size(); }
  long block_size() const override;
  const RowLayout& layout() const override { return layout_; }
  Cells values(long index) const override;
  void solve(long begin, long end, bool restarted,
             const std::function<void(const PointResult&)>& emit) const override;
  void record(long index, const PointRows& point) override;
  bool disowns(long index, const PointRows& point) const override;

 protected:
  /// The family and the grids must outlive it. Throws InputError for too many points.
  AxisSweep(const ProblemFamily& family, const Grid& grid, const Grid& axis, RowLayout layout,
            RowStyle style);

  /// Without their values. What it throws goes into each of them.
  virtual std::vector<PointRows> rows_at(const ParameterPoint& point, long first, long last) const = 0;
  /// `label` names the parameters that are swept.
  virtual void add_to_plot(const std::string& label, double value, const PointRows& point) = 0;

  const ProblemFamily& family() const { return family_; }
  bool is_swept() const { return !grid_.names().empty(); }
  RowStyle style() const { return style_; }
  const Grid& axis() const { return axis_; }
  std::vector<ExactValue> axis_values(long first, long last) const;
  /// The parameters that are not swept.
  std::string title() const;

 private:
  ExactValue axis_value(long index) const { return axis_.point(index % axis_.size())[0]; }
  /// Of points that have the same parameters.
  std::vector<PointRows> rows(long begin, long end) const;

  const ProblemFamily& family_;
  const Grid& grid_;
  const Grid& axis_;
  RowStyle style_;
  RowLayout layout_;
  std::optional<Shard> plotted_;
};

}  // namespace qnmasym::inline sweep
