#pragma once

#include "report/plot/figure.h"
#include "report/rows/rows.h"
#include "scattering/transmission.h"

// Transmission and reflection as the rows of a table, one to a frequency.
namespace qnmasym::inline report {

/// The system's parameters, omega, and for each channel k the fields transmission.k and reflection.k.
RowLayout channel_layout(const System& system, int digits);

/// The values are left to the caller.
PointRows channel_rows(const Scattered& scattered, const RowLayout& layout, RowStyle style);

/// The transmission against the frequency: a curve for each channel and each set of parameters.
class TransmissionPlot {
 public:
  /// `label` names the parameters that are swept. A new one starts new curves.
  void add(const std::string& label, double omega, const PointRows& point);
  Figure figure(const std::string& title, const std::string& frequency) const;

 private:
  struct Line {
    std::string label;
    std::vector<std::vector<PlotPoint>> channels;
  };
  std::vector<Line> lines_;
};

}  // namespace qnmasym::inline report
