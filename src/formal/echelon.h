#pragma once

#include <algorithm>
#include <vector>

#include "formal/recurrence.h"

namespace qnmasym::inline formal {

/// Elimination on the columns of a matrix whose rows arrive one at a time.
class ColumnEchelon {
 public:
  /// If `reduced`, a pivot also clears its row in the columns that are pivots already.
  ColumnEchelon(int size, bool reduced)
      : columns_(Matrix::identity(size)), logs_(size), done_(size), reduced_(reduced) {}

  /// The combinations of the original columns.
  const Matrix& columns() const { return columns_; }
  bool is_complete() const { return std::ranges::count(done_, 0) == 0; }
  void set_log(int column, int log) { logs_[column] = log; }
  void restart() { std::ranges::fill(done_, 0); }
  /// Returns the columns that become pivots. None is added to a column with fewer logarithms.
  std::vector<int> take(const Matrix& rows);

 private:
  int choose_pivot(const Matrix& row) const;

  Matrix columns_;
  std::vector<int> logs_, done_;
  bool reduced_;
};

/// Recombines the solutions so that their leading terms in Y differ and each has the lowest power of the
/// logarithm that it can. Returns the index of the first term of each, in ascending order.
std::vector<int> echelonise(FamilyRecurrence& recurrence);

}  // namespace qnmasym::inline formal
