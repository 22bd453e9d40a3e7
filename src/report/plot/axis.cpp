#include "report/plot/axis.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace qnmasym::inline report {
namespace {

int decade(double x) { return static_cast<int>(std::floor(std::log10(x))); }

Interval with_margin(Interval data) {
  const double size = std::max(std::abs(data.low), std::abs(data.high));
  if (size < 1e-290) return {-1, 1};
  const double width = data.high - data.low;
  const double margin = width > 1e-8 * size ? 0.04 * width : 0.1 * size;
  return {data.low - margin, data.high + margin};
}

}  // namespace

Axis::Axis(Interval data) : range_(with_margin(data)) {
  const double least_step = (range_.high - range_.low) / 8;
  int place = decade(least_step);
  const double leading = least_step / std::pow(10.0, place);
  const int digit = leading <= 2 ? 2 : leading <= 5 ? 5 : 1;
  if (digit == 1) ++place;
  const int size = decade(std::max(std::abs(range_.low), std::abs(range_.high)));
  if (size < -2 || size > 3) exponent_ = size;
  const int minors = digit == 2 ? 4 : 5;
  const double minor_step = digit * std::pow(10.0, place) / minors;
  const long last = std::lround(std::floor(range_.high / minor_step));
  for (long k = std::lround(std::ceil(range_.low / minor_step)); k <= last; ++k) {
    Tick tick{static_cast<double>(k) * minor_step, ""};
    if (k % minors == 0) {
      tick.label =
          fmt::format("{}{:.{}f}", k < 0 ? "\u2212" : "", std::abs(tick.value) / std::pow(10.0, exponent_),
                      std::max(0, exponent_ - place));
    }
    ticks_.push_back(tick);
  }
}

}  // namespace qnmasym::inline report
