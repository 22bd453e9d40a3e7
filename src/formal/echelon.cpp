#include "formal/echelon.h"

#include <algorithm>
#include <tuple>

namespace qnmasym::inline formal {
namespace {

/// The terms up to the last resonance already show each solution's highest logarithm.
void separate_logarithms(ColumnEchelon& elimination, const FamilySeries& terms) {
  size_t logs = 0;
  for (const LogTerms& term : terms) logs = std::max(logs, term.size());
  for (size_t j = logs - 1; j > 0; --j) {
    for (const LogTerms& term : terms) {
      if (j >= term.size()) continue;
      for (const int pivot : elimination.take(term[j])) elimination.set_log(pivot, static_cast<int>(j));
    }
  }
  elimination.restart();
}

}  // namespace

std::vector<int> ColumnEchelon::take(const Matrix& rows) {
  std::vector<int> pivots;
  for (int i = 0; i < rows.rows() && !is_complete(); ++i) {
    const Matrix row = rows.block(i, 0, 1, rows.columns()) * columns_;
    const int pivot = choose_pivot(row);
    if (pivot < 0) continue;
    for (int j = 0; j < row.columns(); ++j) {
      if (j == pivot || row(0, j).is_zero() || logs_[j] < logs_[pivot] || (done_[j] != 0 && !reduced_))
        continue;
      const Scalar ratio = row(0, j) / row(0, pivot);
      for (int k = 0; k < columns_.rows(); ++k) columns_(k, j) -= ratio * columns_(k, pivot);
    }
    done_[pivot] = 1;
    pivots.push_back(pivot);
  }
  return pivots;
}

int ColumnEchelon::choose_pivot(const Matrix& row) const {
  const auto cost = [&](int j) { return std::tuple(logs_[j], row(0, j).complexity()); };
  int pivot = -1;
  for (int j = 0; j < row.columns(); ++j) {
    if (done_[j] == 0 && !row(0, j).is_zero() && (pivot < 0 || cost(j) < cost(pivot))) pivot = j;
  }
  return pivot;
}

std::vector<int> echelonise(FamilyRecurrence& recurrence) {
  const int size = recurrence.terms()[0][0].columns();
  ColumnEchelon elimination(size, true);
  separate_logarithms(elimination, recurrence.terms());
  std::vector<int> starts;
  Matrix order(size, size);
  for (int m = 0; std::ssize(starts) < size; ++m) {
    const LogTerms term = recurrence.gauged(m);
    for (size_t j = term.size(); j-- > 0;) {
      for (const int pivot : elimination.take(term[j])) {
        order(pivot, static_cast<int>(starts.size())) = 1;
        starts.push_back(m);
      }
    }
  }
  recurrence.combine(elimination.columns() * order);
  return starts;
}

}  // namespace qnmasym::inline formal
