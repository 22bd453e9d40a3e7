#pragma once

#include <array>
#include <optional>
#include <vector>

#include "table/samples.h"
#include "table/smooth_function.h"

namespace qnmasym::inline table {

/// The samples, with what every fit to them needs.
struct FitData {
  Samples samples;
  /// Bounds on the rounding of y; all positive.
  std::vector<long double> rounding;
  /// The rows at which the function is taken to vanish exactly.
  std::vector<size_t> zero_rows;
  /// The significant digits of y.
  int digits = 0;
};

/// Rows `first` to `last`, both included.
struct RowRange {
  size_t first = 0, last = 0;
  size_t size() const { return last - first + 1; }
};

struct FitChoice {
  /// The series is fitted to the rows of `window`, and will serve between those of `core`, which lie inside
  /// it.
  RowRange window, core;
  ArgumentMap map = ArgumentMap::identity;
  /// Whether rows count by their own rounding, or all alike.
  bool weighted = false;
};

struct SeriesFit {
  /// The best fit, then its alternatives.
  std::array<ChebyshevPiece, 1 + SmoothFunction::alternatives> pieces;
  /// The logarithm of the estimated error, summed over the gaps between the rows of the core.
  long double log_error = 0;
  long double largest_error = 0;
  /// Whether the last terms are nearly as large as the first, and no noise: the rows step over a feature.
  bool stagnates = false;
  /// Whether the error is that of the printed digits, so that no other fit can do better.
  bool reaches_rounding = false;
  /// Whether what the series leaves over looks like noise, so that shorter pieces would not remove it.
  bool leaves_noise = false;
};

/// Weighted least squares in the polynomials q_k that are orthonormal on the rows, from their three-term
/// recurrence (Forsythe's method). Each degree costs one pass over the rows and adds one term c_k q_k.
///
/// The degree d minimises an estimate of the error between the rows: the largest residual, plus the largest
/// of the next few terms there. Those terms fall while the series converges, and rise again where q_k grows
/// between the rows of an even grid, or amplifies noise. The fit includes them. An alternative adds a random
/// multiple of every q_k, as large as those terms and large enough to move each value by the largest residual
/// or by its rounding. It takes no credit for averaging over many rows, since errors in a table need not be
/// independent.
///
/// Empty if the map does not tell the rows apart.
std::optional<SeriesFit> fit_series(const FitData& data, const FitChoice& choice);

}  // namespace qnmasym::inline table
