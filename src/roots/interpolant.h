#pragma once

#include <span>
#include <vector>

#include "numeric/ball.h"
#include "numeric/lanes.h"

namespace qnmasym::inline roots {

/// The sizes of circles. With one more value, which repeats the first to measure the noise, they fill lanes.
/// The fewest serve a circle so small that the function is all but linear on it.
constexpr int few_nodes = lane_count / 2 - 1, usual_nodes = lane_count - 1, many_nodes = 2 * lane_count - 1;

/// So many points round the unit circle, off the axes.
std::span<const Complex> unit_nodes(int count);

/// The polynomial in w = (z - centre)/radius through the values on a circle, scaled to a largest one of 1.
struct Interpolant {
  int nodes, tail_terms;
  std::vector<Complex> coefficients;
  Complex trend;  // the values were divided by exp(trend w)
  double tail = 0, noise;
  double level;     // the logarithm of that largest one
  double mean = 1;  // the geometric one of the values

  /// `first_error` is the relative one of the first value.
  Interpolant(std::vector<Complex> logs, double first_error, bool has_trend);

  /// How far a change of the values by `size` moves the root w.
  double shift_of(Complex w, double size) const;
};

}  // namespace qnmasym::inline roots
