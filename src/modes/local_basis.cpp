#include "modes/local_basis.h"

#include <algorithm>

namespace qnmasym::inline modes {
namespace {

constexpr int most_extra_terms = 32;

int log_count(const FamilySeries& series) {
  return static_cast<int>(std::ranges::max(series, {}, &std::vector<Matrix>::size).size());
}

/// The coefficient of t^m log(t)^log/log! in T Z.
Matrix term_of_y(const LocalOperator& equation, const FamilySeries& z, int m, int log, int columns) {
  MatrixSum sum(equation.gauge[0].rows(), columns);
  for (int k = 0; k <= m && k < std::ssize(equation.gauge); ++k) {
    if (log < std::ssize(z[m - k])) sum.add_product(equation.gauge[k], z[m - k][log]);
  }
  return sum.result();
}

/// Column operations that put rows, fed in order of size, into echelon form.
class Echelon {
 public:
  explicit Echelon(int size) : change_(Matrix::identity(size)), columns_(size), open_(size, true) {}

  bool complete() const { return std::ranges::count(open_, true) == 0; }
  const Matrix& change() const { return change_; }
  const std::vector<LocalFamily::Column>& columns() const { return columns_; }

  void feed(const Matrix& original_row, int power, int log) {
    const Matrix row = original_row * change_;
    int pivot = -1;
    for (int c = 0; c < row.columns(); ++c) {
      if (!open_[c] || row(0, c).is_zero()) continue;
      if (pivot < 0 || row(0, c).complexity() < row(0, pivot).complexity()) pivot = c;
    }
    if (pivot < 0) return;
    open_[pivot] = false;
    columns_[pivot] = {power, log, 0, {}, {}};
    const Scalar inverse = row(0, pivot).inverse();
    for (int c = 0; c < row.columns(); ++c) {
      if (!open_[c]) continue;
      for (int k = 0; k < row.columns(); ++k) change_(k, c) -= change_(k, pivot) * row(0, c) * inverse;
    }
  }

 private:
  Matrix change_;
  std::vector<LocalFamily::Column> columns_;
  std::vector<bool> open_;
};

/// The first power of t in each component of each solution, or the number of known terms if none shows.
void find_component_powers(const LocalOperator& equation, const FamilySeries& z, const Matrix& change,
                           std::vector<LocalFamily::Column>& columns) {
  const int n = equation.gauge[0].rows(), known = static_cast<int>(z.size());
  for (auto& column : columns) {
    column.component_powers.assign(n, known);
    column.component_leads.resize(n);
  }
  for (int m = known - 1; m >= 0; --m) {
    for (int log = 0; log < log_count(z); ++log) {
      const Matrix y = term_of_y(equation, z, m, log, change.rows()) * change;
      for (int c = 0; c < y.columns(); ++c) {
        for (int i = 0; i < n; ++i) {
          if (y(i, c).is_zero()) continue;
          columns[c].component_powers[i] = m;
          columns[c].component_leads[i] = log == 0 ? y(i, c) : 0;
        }
      }
    }
  }
}

}  // namespace

LocalBasis local_basis(const Block& block, const Family& family, const std::vector<int>& weights) {
  const int size = static_cast<int>(family.offsets.size()), n = static_cast<int>(weights.size());
  const int resonant = family.offsets.back() + 1, lightest = std::ranges::min(weights);
  FamilySeries z = family_series(block, family, resonant);
  const auto reach = [&](int count) {
    if (count > std::ssize(z)) z = family_series(block, family, count);
  };
  Echelon echelon(size);
  for (int power = lightest; !echelon.complete(); ++power) {
    reach(power - lightest + 1);
    for (int log = log_count(z) - 1; log >= 0; --log) {
      for (int i = 0; i < n; ++i) {
        if (power < weights[i]) continue;
        const Matrix y = term_of_y(block.equation, z, power - weights[i], log, size);
        echelon.feed(y.block(i, 0, 1, size), power, log);
      }
    }
  }
  LocalBasis basis{{z.begin(), z.begin() + resonant}, echelon.columns()};
  // Far enough for each solution to show in an unknown itself, and not only in a derivative.
  const auto shows = [&](LocalFamily::Column& column) {
    column.own_power = static_cast<int>(z.size());
    for (int i = 0; i < n; ++i) {
      if (weights[i] == 0) column.own_power = std::min(column.own_power, column.component_powers[i]);
    }
    return column.own_power < std::ssize(z);
  };
  for (int count = resonant + static_cast<int>(block.equation.gauge.size()) - 1;; ++count) {
    reach(count);
    find_component_powers(block.equation, z, echelon.change(), basis.columns);
    if (std::ranges::count_if(basis.columns, shows) == size || count > resonant + most_extra_terms) break;
  }
  for (auto& term : basis.series) {
    for (Matrix& coefficient : term) coefficient = coefficient * echelon.change();
  }
  return basis;
}

}  // namespace qnmasym::inline modes
