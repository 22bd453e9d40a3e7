#pragma once

#include <numeric>
#include <vector>

#include "modes/numbers.h"

namespace qnmasym::inline modes {

/// Solves linear systems in any of the working precisions, with partial pivoting on rows of equal weight.
template <class T>
class Lu {
 public:
  /// The matrix is given row by row.
  Lu(std::vector<T> matrix, int size) : size_(size), a_(std::move(matrix)), order_(size) {
    std::iota(order_.begin(), order_.end(), 0);
    std::vector<Size<T>> weights(size);
    for (int k = 0; k < size * size; ++k) weights[k / size] = std::max(weights[k / size], a_[k].size());
    for (int k = 0; k < size; ++k) {
      const auto merit = [&](int row) { return a_[row * size + k].size() / weights[row]; };
      std::iter_swap(order_.begin() + k,
                     std::ranges::max_element(order_.begin() + k, order_.end(), {}, merit));
      T* pivot = &a_[order_[k] * size];
      pivot[k] = T(1.0) / pivot[k];
      for (int i = k + 1; i < size; ++i) {
        T* row = &a_[order_[i] * size];
        if (row[k].size() == 0) continue;
        row[k] = -(row[k] * pivot[k]);
        for (int j = k + 1; j < size; ++j) row[j] += row[k] * pivot[j];
      }
    }
  }

  std::vector<T> solve(const std::vector<T>& b) const {
    std::vector<T> x(size_);
    for (int i = 0; i < size_; ++i) {
      x[i] = b[order_[i]];
      for (int j = 0; j < i; ++j) x[i] += a_[order_[i] * size_ + j] * x[j];
    }
    for (int i = size_ - 1; i >= 0; --i) {
      const T* row = &a_[order_[i] * size_];
      for (int j = i + 1; j < size_; ++j) x[i] = x[i] - row[j] * x[j];
      x[i] = x[i] * row[i];
    }
    return x;
  }

 private:
  int size_;
  std::vector<T> a_;  // minus L under the diagonal, the inverse pivots on it, and U above
  std::vector<int> order_;
};

}  // namespace qnmasym::inline modes
