#include "boundary/local_basis.h"

#include <algorithm>
#include <climits>

#include "formal/echelon.h"
#include "formal/local_system.h"

namespace qnmasym::inline boundary {
namespace {

constexpr int most_extra_terms = 32;  // within which a solution must show in an unknown itself
constexpr int late_terms = 3;         // cheap enough with a symbolic frequency
constexpr int condition_terms = 4;    // past those that can matter, where the exponent is no plain number

/// The terms of Y for all solutions of a family, as far as they are read.
class Terms {
 public:
  Terms(const Block& block, const FamilyPart& part)
      : end(part.end.value_or(INT_MAX)), recurrence_(block, part.family) {
    for (const LogTerms& term : recurrence_.terms()) logs = std::max(logs, static_cast<int>(term.size()));
  }

  /// The coefficient of t^m log(t)^log/log!.
  Matrix operator()(int m, int log) {
    while (m >= std::ssize(known_)) known_.push_back(recurrence_.gauged(static_cast<int>(known_.size())));
    return log < std::ssize(known_[m]) ? known_[m][log] : known_[m][0] * 0;
  }
  const FamilySeries& series() const { return recurrence_.terms(); }

  int logs = 1;
  int end;  // of those that can be read

 private:
  FamilyRecurrence recurrence_;
  std::vector<LogTerms> known_;
};

/// A row of rational functions as t^lowest times a power series in t.
class RowSeries {
 public:
  RowSeries(const std::vector<Scalar>& row, const System& system, const Point& point, const Block& block) {
    const LocalRow local =
        local_row(row, system.variable, point.position).stretched(block.scale, block.ramification);
    const int pole = local.denominator.valuation();
    const int zero = std::ranges::min(local.numerators, {}, &Polynomial::valuation).valuation();
    lowest = zero - pole;
    for (const Polynomial& p : local.numerators) {
      entries_.emplace_back(p.times_power(-zero), local.denominator.times_power(-pole));
    }
  }

  /// The coefficient of t^power log(t)^log/log! in row . Y, without the exponent.
  Matrix times(Terms& y, int power, int log) {
    MatrixSum sum(1, y(0, 0).columns());
    for (int m = 0; m <= power - lowest; ++m) {
      Matrix row(1, static_cast<int>(entries_.size()));
      for (int j = 0; j < row.columns(); ++j) row(0, j) = entries_[j][power - lowest - m];
      sum.add_product(row, y(m, log));
    }
    return sum.result();
  }

  int lowest;

 private:
  std::vector<SeriesQuotient> entries_;
};

void order_by_conditions(std::vector<RowSeries>& rows, const Block& block, const Family& family, Terms& y,
                         ColumnEchelon& echelon, std::vector<LocalFamily::Column>& columns) {
  const int first = std::ranges::min(rows, {}, &RowSeries::lowest).lowest;
  const bool is_plain = family.exponent.is_rational() && block.exponential.empty();
  const long last = is_plain ? (-family.exponent.rational()).to_long()
                             : std::max(first, 0) + family.offsets.back() + std::ssize(block.equation.gauge) +
                                   condition_terms * block.ramification;
  for (int power = first; power <= last && !echelon.is_complete(); ++power) {
    for (int log = y.logs - 1; log >= 0; --log) {
      for (RowSeries& row : rows) {
        for (const int pivot : echelon.take(row.times(y, power, log)))
          std::tie(columns[pivot].condition_power, columns[pivot].condition_log) = std::pair(power, log);
      }
    }
  }
}

/// Completes the echelon form by the sizes of the components, and notes where each solution starts.
void order_by_size(const std::vector<int>& weights, Terms& y, ColumnEchelon& echelon,
                   std::vector<LocalFamily::Column>& columns) {
  std::vector<bool> started(columns.size());
  for (int power = std::ranges::min(weights); std::ranges::count(started, false) > 0; ++power) {
    for (int log = y.logs - 1; log >= 0; --log) {
      for (int i = 0; i < std::ssize(weights); ++i) {
        if (power < weights[i]) continue;
        const Matrix row = y(power - weights[i], log).block(i, 0, 1, static_cast<int>(columns.size()));
        echelon.take(row);
        const Matrix combined = row * echelon.columns();
        for (int c = 0; c < combined.columns(); ++c) {
          if (started[c] || combined(0, c).is_zero()) continue;
          started[c] = true;
          columns[c].power = power;
          columns[c].log = log;
        }
      }
    }
  }
}

/// The first power of t in each component of each solution, or the number of terms read if none shows. At
/// least `least` are read, and enough for each solution to show in an unknown itself and not only in a
/// derivative. Up to `patience` more are read until the first component shows.
void find_component_powers(const std::vector<int>& weights, int least, int patience, Terms& y,
                           const Matrix& change, std::vector<LocalFamily::Column>& columns) {
  constexpr int unseen = INT_MAX;
  for (auto& column : columns) {
    column.own_power = unseen;
    column.component_powers.assign(weights.size(), unseen);
    column.component_leads.resize(weights.size());
  }
  const auto all_show = [&] {
    return std::ranges::count(columns, unseen, &LocalFamily::Column::own_power) == 0;
  };
  const auto first_shows = [&] {
    return std::ranges::none_of(columns,
                                [](const auto& column) { return column.component_powers[0] == unseen; });
  };
  const auto is_needed = [&](int m) {
    return m < least || (!all_show() && m < least + most_extra_terms) ||
           (!first_shows() && m < least + patience);
  };
  int m = 0;
  for (; m < y.end && is_needed(m); ++m) {
    for (int log = y.logs - 1; log >= 0; --log) {
      const Matrix term = y(m, log) * change;
      for (int c = 0; c < term.columns(); ++c) {
        for (int i = 0; i < term.rows(); ++i) {
          if (term(i, c).is_zero() || columns[c].component_powers[i] != unseen) continue;
          columns[c].component_powers[i] = m;
          columns[c].component_leads[i] = log == 0 ? term(i, c) : 0;
          if (weights[i] == 0) columns[c].own_power = std::min(columns[c].own_power, m);
        }
      }
    }
  }
  for (auto& column : columns) {
    column.own_power = std::min(column.own_power, m);
    for (int& power : column.component_powers) power = std::min(power, m);
  }
}

}  // namespace

LocalBasis local_basis(const System& system, const Boundary& boundary, const Block& block,
                       const FamilyPart& part) {
  const Family& family = part.family;
  const int size = static_cast<int>(family.offsets.size()), resonant = family.offsets.back() + 1;
  std::vector<int> weights(system.size());
  for (size_t i = 0; i < system.derivative_orders.size(); ++i) {
    weights[i] =
        system.derivative_orders[i] * (boundary.point.position ? block.ramification : -block.ramification);
  }
  Terms y(block, part);
  ColumnEchelon echelon(size, false);
  LocalBasis basis{{y.series().begin(), y.series().begin() + resonant},
                   std::vector<LocalFamily::Column>(size)};
  std::vector<RowSeries> rows;
  const bool wants_limits = family.exponent.is_rational() && block.exponential.empty();
  for (const LinearCondition& condition : boundary.linear)
    rows.emplace_back(condition.row, system, boundary.point, block);
  if (!rows.empty()) order_by_conditions(rows, block, family, y, echelon, basis.columns);
  order_by_size(weights, y, echelon, basis.columns);
  for (size_t k = 0; k < rows.size() && wants_limits; ++k) {
    const Matrix limits =
        family.exponent.is_integer()
            ? rows[k].times(y, static_cast<int>(-family.exponent.rational().to_long()), 0) * echelon.columns()
            : Matrix(1, size);
    for (int c = 0; c < size; ++c) basis.columns[c].condition_limits.push_back(limits(0, c));
  }
  // Amplitudes are scaled on the first component: at one frequency, and at the modes of a system of size 2.
  const int patience = system.frequency_value ? most_extra_terms : system.size() == 2 ? late_terms : 0;
  find_component_powers(weights, resonant + static_cast<int>(block.equation.gauge.size()) - 1, patience, y,
                        echelon.columns(), basis.columns);
  for (auto& term : basis.series) {
    for (Matrix& coefficient : term) coefficient = coefficient * echelon.columns();
  }
  return basis;
}

}  // namespace qnmasym::inline boundary
