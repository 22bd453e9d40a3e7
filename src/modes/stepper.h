#pragma once

#include <optional>
#include <vector>

#include "modes/chart.h"
#include "modes/frame.h"

namespace qnmasym::inline modes {

/// Carries solutions through the complex plane of a chart by Taylor series, at one frequency.
///
/// A step stays well inside the disc of convergence. Beyond that it is as long as cancellation allows, which
/// is read from the terms themselves and so does not depend on the gauge.
template <class T>
class Stepper {
 public:
  /// `poles` are all finite singular points. `rate` guesses |d log Y/du| for the first step.
  Stepper(const Chart& chart, std::vector<T> coefficients, std::vector<Complex> poles, const Effort& effort,
          double rate = 0);

  /// Along the polygon from path[0], whose last corner is exactly `end`. False if the steps never get there.
  bool carry(Frame<T>& frame, const std::vector<Complex>& path, const T& end);
  /// One step between points too close for double precision to tell apart.
  bool nudge(Frame<T>& frame, const T& from, const T& to) { return step(frame, from, to) < 1; }

 private:
  void centre_at(const T& centre, const T& length);
  /// Sums one column. False if the terms explode.
  bool sum_column(const T* start, T* sum, const std::vector<Size<T>>& floors, std::vector<Size<T>>& peaks);
  /// Takes the step if it loses few enough bits. Returns its loss relative to the loss aimed at.
  double step(Frame<T>& frame, const T& from, const T& to);

  const Chart& chart_;
  std::vector<T> coefficients_, shifted_, history_;
  std::vector<Complex> poles_;
  Effort effort_;
  double reach_;
};

}  // namespace qnmasym::inline modes
