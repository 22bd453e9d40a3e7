#pragma once

#include <vector>

#include "numeric/numbers.h"

// Small dense matrices in any number type. Each lane has its own pivots.
namespace qnmasym::inline numeric {

template <class T>
struct Dense {
  int rows = 0;
  std::vector<T> entries;  // column after column

  Dense() = default;
  Dense(int row_count, int column_count)
      : rows(row_count), entries(static_cast<size_t>(rows) * column_count) {}

  int columns() const { return rows == 0 ? 0 : static_cast<int>(entries.size()) / rows; }
  T& operator()(int row, int column) { return entries[column * rows + row]; }
  const T& operator()(int row, int column) const { return entries[column * rows + row]; }
  /// The largest size in each of the first rows, as many as `sizes` has.
  void row_sizes(std::vector<Size<T>>& sizes) const;
};

template <class T>
Dense<T> operator*(const Dense<T>& a, const Dense<T>& b);

/// `top` with `bottom` under it.
template <class T>
Dense<T> stacked(const Dense<T>& top, const Dense<T>& bottom);

template <class T>
Dense<T> identity(int size);

/// Gauss's elimination on columns, with full pivoting on rows of equal weight. It changes the exterior
/// product of the columns by a sign alone. Rows that are barred from being pivots go along, so an identity
/// under a matrix records the combinations, and what stands under a vanished column is in the kernel.
template <class T>
class ColumnElimination {
 public:
  /// Takes `steps` pivots from the first `pivot_rows` rows. Column k ends with zeros in the pivot rows of the
  /// columns before it.
  void operator()(Dense<T>& a, int pivot_rows, int steps);

  /// False if a lane ran out of pivots, or is not finite.
  bool succeeded(int l) const { return succeeded_[l]; }
  int pivot_row(int step, int l) const { return pivot_rows_[step][l]; }
  /// The entry of a column in the pivot row of a step.
  T in_pivot_row(const Dense<T>& a, int step, int column) const;
  /// The most bits that cancelled in a pivot's column.
  double loss(int l) const { return loss_[l]; }
  /// -1 in a lane whose columns were permuted oddly.
  const Size<T>& sign() const { return sign_; }
  /// The same for the permutation that brings the pivot rows to the top, in order.
  Size<T> row_sign() const;

 private:
  void choose_pivots(Dense<T>& a, int step);

  std::vector<Size<T>> weights_, original_;
  std::vector<PerLane<T, int>> pivot_rows_;
  PerLane<T, bool> succeeded_{};
  PerLane<T, double> loss_{};
  Size<T> sign_;
};

/// Not finite in a lane where the matrix is singular.
template <class T>
Dense<T> inverse(const Dense<T>& a);

}  // namespace qnmasym::inline numeric
