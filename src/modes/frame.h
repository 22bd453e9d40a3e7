#pragma once

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

#include "modes/numbers.h"

namespace qnmasym::inline modes {

/// Solutions at one point, as the columns of a matrix. Only their exterior product matters, which is that of
/// the stored columns times exp(log_factor) 2^exponent.
template <class T>
struct Frame {
  int size = 0;
  std::vector<T> entries;  // column after column
  T log_factor;
  long exponent = 0;

  int columns() const { return static_cast<int>(entries.size()) / size; }
  T& operator()(int row, int column) { return entries[column * size + row]; }

  /// The largest size in each row.
  std::vector<Size<T>> row_sizes() const {
    std::vector<Size<T>> sizes(size);
    for (size_t k = 0; k < entries.size(); ++k)
      sizes[k % size] = std::max(sizes[k % size], entries[k].size());
    return sizes;
  }

  struct Pivots {
    std::vector<int> rows;  // one for each column; none if the columns are dependent or not finite
    double loss = 0;        // the most bits that cancelled in a column
  };

  /// Keeps the columns apart and in range, by elimination with full pivoting on rows of equal weight.
  Pivots renormalise() {
    const std::vector<Size<T>> weights = row_sizes();
    if (!std::isfinite(std::ranges::max(weights))) return {};
    const auto largest_in = [&](int column) {
      std::pair<Size<T>, int> best{0, 0};
      for (int i = 0; i < size; ++i) {
        const Size<T> relative = (*this)(i, column).size() / weights[i];
        if (relative > best.first) best = {relative, i};
      }
      return best;
    };
    Pivots pivots{std::vector<int>(columns(), -1)};
    std::vector<Size<T>> original(columns());
    for (int done = 0; done < columns(); ++done) {
      Size<T> best = 0;
      int row = 0, column = 0;
      for (int c = 0; c < columns(); ++c) {
        if (pivots.rows[c] >= 0) continue;
        const auto [relative, i] = largest_in(c);
        if (done == 0) original[c] = relative;
        if (relative > best) std::tie(best, row, column) = std::tuple(relative, i, c);
      }
      if (best == 0) return {};
      pivots.rows[column] = row;
      if (done > 0)
        pivots.loss = std::max(pivots.loss, static_cast<double>(std::log2(original[column] / best)));
      rescale(column, std::ilogb(best) + std::ilogb(std::ranges::max(weights)));
      for (int c = 0; c < columns(); ++c) {
        if (pivots.rows[c] >= 0) continue;
        const T multiple = -(*this)(row, c) / (*this)(row, column);
        for (int i = 0; i < size; ++i) (*this)(i, c) += multiple * (*this)(i, column);
        (*this)(row, c) = T();
      }
    }
    return pivots;
  }

  /// The exterior product of a square frame.
  Big determinant() && {
    const std::vector<int> pivots = renormalise().rows;
    if (pivots.empty()) return {};
    T product = 1.0;
    for (int c = 0; c < size; ++c) {
      const int shift = std::ilogb((*this)(pivots[c], c).size());
      product = product * ldexp((*this)(pivots[c], c), -shift);
      exponent += shift;
      for (int earlier = 0; earlier < c; ++earlier) {
        if (pivots[earlier] > pivots[c]) product = -product;
      }
    }
    if constexpr (std::is_same_v<T, Single>) {
      // Arb's exponential would cost as much as a Taylor step.
      const double twos = std::round(log_factor.re / M_LN2);
      product = product * exp_of(log_factor - twos * M_LN2);
      return std::isfinite(twos) ? Big(ldexp(product.to_ball(), exponent + std::lround(twos))) : Big();
    } else {
      return Big(ldexp(product.to_ball() * exp(log_factor.to_ball()), exponent));
    }
  }

  void append(const Frame& other) {
    entries.insert(entries.end(), other.entries.begin(), other.entries.end());
    log_factor += other.log_factor;
    exponent += other.exponent;
  }

 private:
  void rescale(int column, int shift) {
    shift = std::clamp(shift, -1000, 1000);
    for (int i = 0; i < size; ++i) (*this)(i, column) = ldexp((*this)(i, column), -shift);
    exponent += shift;
  }
};

/// The mean of log2(a[i]/b[i]) where both are positive.
template <class Real>
double mean_log_ratio(const std::vector<Real>& a, const std::vector<Real>& b) {
  double total = 0;
  int count = 0;
  for (size_t i = 0; i < a.size(); ++i) {
    if (a[i] == 0 || b[i] == 0) continue;
    total += static_cast<double>(std::log2(a[i] / b[i]));
    ++count;
  }
  return count > 0 ? total / count : 0;
}

}  // namespace qnmasym::inline modes
