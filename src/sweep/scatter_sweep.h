#pragma once

#include "report/scattering/channel_rows.h"
#include "sweep/axis_sweep.h"

namespace qnmasym::inline sweep {

/// Transmission and reflection at each frequency, for each point of a grid.
class ScatterSweep : public AxisSweep {
 public:
  /// `frequencies` has one axis, of real values. Throws InputError for too many points, and ComputeError if
  /// nothing is swept and the system does not scatter.
  ScatterSweep(const ProblemFamily& family, const Grid& grid, const Grid& frequencies, Digits digits,
               RowStyle style);

  Figure figure() const { return plot_.figure(title(), family().system().frequency.name()); }

 private:
  std::vector<PointRows> rows_at(const ParameterPoint& point, long first, long last) const override;
  void add_to_plot(const std::string& label, double value, const PointRows& point) override {
    plot_.add(label, value, point);
  }

  Digits digits_;
  std::optional<ModeProblem> only_problem_;  // if nothing is swept
  TransmissionPlot plot_;
};

}  // namespace qnmasym::inline sweep
