#include "boundary/series/joint_series.h"

#include <numeric>

#include "boundary/series/term_decay.h"
#include "ode/slow_graph.h"

#include <algorithm>
#include <climits>

namespace qnmasym::inline boundary {
namespace {

constexpr int largest_size = 24;           // the Sylvester operator has size (n/2)^2
constexpr double close_parts = 0.3;        // of the distance to the dropped exponential parts
constexpr double most_lost_in_leads = 30;  // bits; the leading terms are dependent past this
constexpr double terms_per_bit =
    3;  // the cost grows as their square, so a farther start is cheaper than more

int rank_of(const BoundaryAlgebra& side) {
  size_t rank = 0;
  for (const LocalFamily& family : side.families) rank = std::max(rank, family.exponential.size());
  return static_cast<int>(rank);
}

/// The power of 1/u at which a solution starts in W.
int leading_power(const LocalFamily::Column& column, const std::vector<int>& shifts) {
  int least = INT_MAX;
  for (size_t i = 0; i < shifts.size(); ++i) least = std::min(least, column.component_powers[i] + shifts[i]);
  return least;
}

}  // namespace

std::optional<std::vector<int>> rank_revealing_shifts(const BoundaryAlgebra& side) {
  const RationalSource* source = side.segments[0].rational();
  if (source == nullptr || !side.irregular || side.ramification > 1 || source->size() > largest_size) {
    return std::nullopt;
  }
  // Longest paths, by Bellman and Ford
  std::vector<int> shifts(source->size());
  for (int round = 0; round <= source->size(); ++round) {
    const std::vector<int> before = shifts;
    for (int i = 0; i < source->size(); ++i) {
      for (const RationalSource::Entry& entry : source->rows()[i].entries) {
        const int excess = entry.count - source->rows()[i].denominator.count - (rank_of(side) - 1);
        shifts[i] = std::max(shifts[i], shifts[entry.column] + excess);
      }
    }
    if (shifts == before) return shifts;
  }
  return std::nullopt;
}

bool prefers_joint_series(const BoundaryAlgebra& side, const std::vector<int>& shifts, const Kept& kept) {
  const int rank = rank_of(side);
  const std::vector<LocalBranch>& branches = kept.set.branches;
  const auto gap = [&](size_t a, size_t b) {
    return std::abs(branches[a].rates[rank] - branches[b].rates[rank]);
  };
  double among_kept = HUGE_VAL, to_dropped = HUGE_VAL;
  for (size_t a = 0; a < branches.size(); ++a) {
    const LocalFamily& family = side.families[branches[a].family];
    for (const int index : kept.columns[a]) {
      const LocalFamily::Column& column = family.columns[index];
      for (size_t i = 0; i < shifts.size(); ++i) {
        const bool leads = column.component_powers[i] + shifts[i] == leading_power(column, shifts);
        if (leads && column.component_leads[i].is_zero()) return false;
      }
    }
    for (size_t b = 0; b < branches.size() && !kept.columns[a].empty(); ++b) {
      if (kept.columns[b].size() < side.families[branches[b].family].columns.size()) {
        to_dropped = std::min(to_dropped, gap(a, b));
      } else if (level_of_difference(branches[a], branches[b]) > 0) {
        among_kept = std::min(among_kept, gap(a, b));
      }
    }
  }
  return among_kept < close_parts * to_dropped;
}

template <class T>
JointSeries<T>::JointSeries(const BoundaryAlgebra& side, const std::vector<int>& shifts,
                            const std::vector<KeptPart<T>>& parts, const Evaluator& evaluate,
                            const Batch<T>& batch)
    : source_(*side.segments[0].rational()),
      shifts_(shifts),
      batch_(batch),
      n_(source_.size()),
      rank_(rank_of(side)),
      coefficients_(evaluate(source_.coefficients(), batch)),
      leads_{Dense<T>(n_, 0)} {
  for (const auto& [family, columns, branches, source] : parts) {
    const std::vector<T> roots = sharpened(family, branches, evaluate, batch);
    const std::vector<T> leads = evaluate(family.leads, batch, std::span(roots));
    const T exponent = evaluate(family.exponents, batch, std::span(roots))[0];
    for (const int index : columns) {
      const LocalFamily::Column& column = family.columns[index];
      exponent_sum_ += exponent;
      for (int i = 0; i < n_; ++i) {
        const int power = column.component_powers[i];
        const bool shows = power + shifts[i] == leading_power(column, shifts);
        leads_.columns.entries.push_back(shows ? leads[index * n_ + i] * power_of(roots.back(), power) : T());
      }
    }
  }
  k_ = leads_.columns.columns();
  ColumnElimination<T> elimination;
  leads_.renormalise(elimination);
  if (!elimination.succeeded(0) || elimination.loss(0) > most_lost_in_leads) return;
  // The first lane's pivots serve all: any will do that are not close to singular.
  for (int c = 0; c < k_; ++c) order_.push_back(elimination.pivot_row(c, 0));
  place_.resize(n_);
  for (int i = 0; i < n_; ++i) {
    if (std::ranges::find(order_, i) == order_.end()) order_.push_back(i);
  }
  for (int i = 0; i < n_; ++i) place_[order_[i]] = i;
}

template <class T>
void JointSeries<T>::extend_matrix_series() {
  const int m = static_cast<int>(a_[0].size());
  for (std::vector<T>& series : a_) series.emplace_back();
  for (int i = 0; i < n_; ++i) {
    const RationalSource::Entry& below = source_.rows()[i].denominator;
    const T* q = &coefficients_[below.first + below.count - 1];  // read downwards, as a series in 1/u
    for (const RationalSource::Entry& entry : source_.rows()[i].entries) {
      std::vector<T>& series = a_[place_[i] * n_ + place_[entry.column]];
      const int degree = m - (rank_ - 1) + entry.count - below.count + shifts_[entry.column] - shifts_[i];
      if (degree < 0) continue;
      T sum = degree < entry.count
                  ? coefficients_[entry.first + entry.count - 1 - degree] * power_of(powers_[1], m)
                  : T();
      for (int lag = 1; lag < below.count && lag <= m; ++lag)
        sum = sum - q[-lag] * powers_[lag] * series[m - lag];
      series[m] = sum / *q;
    }
  }
}

template <class T>
void JointSeries<T>::complete_term(const Entries& x) {
  const int rest = n_ - k_, m = static_cast<int>(x_lags_.size());
  T* b = &b_[m * k_ * k_];
  for (int e = 0; e < k_ * k_; ++e) {
    for (int j = 0; j < rest; ++j) b[e] += a_[e / k_ * n_ + k_ + j][0] * x[j * k_ + e % k_];
  }
  std::ranges::copy(x, x_.end() - rest * k_);
  for (int e = 0; e < rest * k_; ++e) x_rows_[e / k_].push_back(x[e]);
  x_lags_.push_back(-(m + 1) * rest * k_);
  for (int d = 0; d < k_; ++d) b_lags_.push_back(-m * k_ * k_ + d * k_);
}

template <class T>
void JointSeries<T>::start_solution() {
  a_.assign(n_ * n_, {});
  extend_matrix_series();
  x_.assign((n_ - k_) * k_, T());
  x_rows_.assign(n_ - k_, {});
  x_lags_.clear();
  b_lags_.clear();
  b_.clear();
  Dense<T> top(k_, k_), bottom(n_ - k_, k_);
  for (int e = 0; e < k_ * k_; ++e) b_.push_back(a_[e / k_ * n_ + e % k_][0]);
  for (int c = 0; c < k_; ++c) {
    for (int i = 0; i < n_; ++i) (i < k_ ? top(i, c) : bottom(i - k_, c)) = leads_.columns(order_[i], c);
  }
  const Dense<T> graph = bottom * inverse(top);
  Entries x;
  for (int e = 0; e < (n_ - k_) * k_; ++e) x.push_back(graph(e / k_, e % k_));
  complete_term(x);
}

template <class T>
Dense<T> JointSeries<T>::sylvester_operator() const {
  Graph<T> graph{std::vector<int>(n_), k_, x_};
  std::iota(graph.order.begin(), graph.order.end(), 0);
  Dense<T> lead(n_, n_);
  for (int e = 0; e < n_ * n_; ++e) lead(e / n_, e % n_) = a_[e][0];
  return graph.sylvester_operator(lead);
}

template <class T>
void JointSeries<T>::extend_solution(const Dense<T>& inverse_sylvester) {
  const int m = static_cast<int>(x_lags_.size()), rest = n_ - k_;
  extend_matrix_series();
  x_.resize(x_.size() + rest * k_);
  const T* x = &x_[m * rest * k_];
  // g = (A - shifts/u^rank) (1, X), as yet without X_m
  Entries g(n_ * k_);
  for (int i = 0; i < n_; ++i) {
    for (int c = 0; c < k_; ++c) {
      T& sum = g[i * k_ + c] = a_[i * n_ + c][m];
      for (const RationalSource::Entry& entry : source_.rows()[order_[i]].entries) {
        const int j = place_[entry.column];
        if (j >= k_) sum += dot(&a_[i * n_ + j][1], x_lags_, x + (j - k_) * k_ + c);
      }
    }
    if (m == rank_ && i < k_) g[i * k_ + i] += powers_[rank_] * static_cast<double>(-shifts_[order_[i]]);
  }
  b_.insert(b_.end(), g.begin(), g.begin() + k_ * k_);
  Dense<T> right(rest * k_, 1);
  for (int e = 0; e < rest * k_; ++e) {
    right(e, 0) = dot(x_rows_[e / k_].data(), b_lags_, &b_[m * k_ * k_ + e % k_]) - g[k_ * k_ + e];
    const auto weight = static_cast<double>(shifts_[order_[k_ + e / k_]] + rank_ - m);
    if (m >= rank_) right(e, 0) += x[e - rank_ * rest * k_] * powers_[rank_] * weight;
  }
  complete_term((inverse_sylvester * right).entries);
}

template <class T>
Solutions<T> JointSeries<T>::solutions_of(const Entries& graph, const T& u) const {
  Solutions<T> solutions = leads_;
  Dense<T>& w = solutions.columns;
  for (int c = 0; c < k_; ++c) {
    for (int i = k_; i < n_; ++i) {
      T& entry = w(order_[i], c) = T();
      for (int d = 0; d < k_; ++d) entry += graph[(i - k_) * k_ + d] * w(order_[d], c);
    }
    for (int i = 0; i < n_; ++i) w(i, c) = w(i, c) * power_of(u, shifts_[i]);
  }
  return solutions;
}

template <class T>
SeriesSum<T> JointSeries<T>::at(const SeriesPoint<T>& point) {
  const T u = inverse(point.xi), u_to_rank = power_of(u, rank_);
  const int depth = source_.depth() + 1, entries = (n_ - k_) * k_;
  powers_.assign(1, T(1.0));
  while (std::ssize(powers_) <= std::max(depth, rank_)) powers_.push_back(powers_.back() * point.xi);
  start_solution();
  const Dense<T> inverse_sylvester = inverse(sylvester_operator());
  Entries sums(entries + 1);  // the graph, and a 1: the integral is an exponent, so its error is absolute
  sums.back() = 1.0;
  T integral;
  TailBound<T> tail;
  batch_.restart(tail, sums.size(), depth, 0);
  for (int l = 0; l < T::width; ++l) {
    const double most =
        std::min(point.most_terms[l], terms_per_bit * static_cast<double>(batch_.effort.bits));
    tail.set_range(l, rank_ + 1, 2 * (rank_ + depth) + most);
  }
  TermDecay<T> decay;
  for (int m = 0; m == 0 || tail.next(sums.data()); ++m) {
    if (m > 0) {
      const Precision enough(tail.enough_bits());
      extend_solution(inverse_sylvester);
    }
    T trace;
    for (int c = 0; c < k_; ++c) trace += b_[(m * k_ + c) * k_ + c];
    const T term = trace * u_to_rank * (m == rank_ ? -point.log_xi : T(1.0) / static_cast<double>(rank_ - m));
    integral += term.scaled(tail.weight());
    if (m > rank_) tail.observe(entries, term.size());
    if (m > rank_) decay.observe(m, term.size());
    for (int l = 0; m == TermDecay<T>::telling_terms && l < T::width; ++l) {
      if (decay.ratio(l) > aimed_decay * excess_of_divergence) tail.fail(l);
    }
    for (int e = 0; e < entries; ++e) {
      sums[e] += x_[m * entries + e].scaled(tail.weight());
      tail.observe(e, x_[m * entries + e].size());
    }
  }
  batch_.charge(static_cast<double>(tail.count() * (tail.count() * n_ + entries) * entries));
  std::vector<Size<T>> totals(entries);
  for (int e = 0; e < entries; ++e) totals[e] = sums[e].size();
  SeriesSum<T> result{solutions_of(sums, u)};
  result.solutions.log_factor = integral - exponent_sum_ * point.log_unit;
  for (int l = 0; l < T::width; ++l) {
    const double cancelled = -mean_log_ratio<Size<T>>(totals, tail.peaks(), l) / batch_.effort.slack();
    result.excess[l] = tail.is_done(l) ? cancelled : excess_of_divergence;
    if (!tail.is_done(l)) result.overreach[l] = decay.ratio(l) / aimed_decay;
  }
  return result;
}

#define QNMASYM_INSTANTIATE(T) template class JointSeries<T>;
QNMASYM_FOR_EACH_NUMBER(QNMASYM_INSTANTIATE)
#undef QNMASYM_INSTANTIATE

}  // namespace qnmasym::inline boundary
