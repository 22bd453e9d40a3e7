#pragma once

#include <string>
#include <vector>

#include "report/plot/figure.h"

namespace qnmasym::inline report {

/// A linear axis with a margin round the data and ticks at 1, 2 or 5 times a power of ten.
class Axis {
 public:
  struct Tick {
    double value;
    std::string label;  // empty at a minor tick
  };

  explicit Axis(Interval data);

  /// 0 at the low end and 1 at the high one.
  double fraction(double value) const { return (value - range_.low) / (range_.high - range_.low); }
  const std::vector<Tick>& ticks() const { return ticks_; }
  /// The labels count in units of 10^exponent.
  int exponent() const { return exponent_; }

 private:
  Interval range_;
  std::vector<Tick> ticks_;
  int exponent_ = 0;
};

}  // namespace qnmasym::inline report
