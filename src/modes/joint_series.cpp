#include "modes/joint_series.h"

#include <algorithm>
#include <climits>

#include "modes/convergence.h"

namespace qnmasym::inline modes {
namespace {

constexpr int largest_size = 24;  // the Sylvester operator has size (n/2)^2

int rank_of(const Side& side) {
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

template <class T>
T power_of(const T& base, int exponent) {
  T result = 1.0;
  for (int k = 0; k < std::abs(exponent); ++k) result = result * base;
  return exponent < 0 ? T(1.0) / result : result;
}

}  // namespace

std::optional<std::vector<int>> rank_revealing_shifts(const Side& side) {
  const Chart& chart = side.chart;
  if (!side.irregular || side.ramification > 1 || chart.size() > largest_size) return std::nullopt;
  // Longest paths, by Bellman and Ford
  std::vector<int> shifts(chart.size());
  for (int round = 0; round <= chart.size(); ++round) {
    const std::vector<int> before = shifts;
    for (int i = 0; i < chart.size(); ++i) {
      for (const Chart::Entry& entry : chart.rows[i].entries) {
        const int excess = entry.count - chart.rows[i].denominator.count - (rank_of(side) - 1);
        shifts[i] = std::max(shifts[i], shifts[entry.column] + excess);
      }
    }
    if (shifts == before) return shifts;
  }
  return std::nullopt;
}

bool prefers_joint_series(const Side& side, const std::vector<int>& shifts, const Kept& kept) {
  const int rank = rank_of(side);
  const std::vector<Branch>& branches = kept.track.branches;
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
  return among_kept < 0.3 * to_dropped;
}

template <class T>
JointSeries<T>::JointSeries(const Side& side, const std::vector<int>& shifts, const Kept& kept,
                            const Evaluator& evaluate, const Effort& effort, const T& omega)
    : chart_(side.chart),
      shifts_(shifts),
      effort_(effort),
      n_(side.chart.size()),
      rank_(rank_of(side)),
      coefficients_(evaluate(side.chart.coefficients, effort, omega)),
      leads_{n_, {}, {}, 0} {
  for (size_t b = 0; b < kept.columns.size(); ++b) {
    if (kept.columns[b].empty()) continue;
    const LocalFamily& family = side.families[kept.track.branches[b].family];
    const std::vector<T> roots = sharpened(family, kept.track.branches[b], evaluate, effort, omega);
    const std::vector<T> leads = evaluate(family.leads, effort, omega, std::span(roots));
    const T exponent = evaluate(family.exponents, effort, omega, std::span(roots))[0];
    for (const int index : kept.columns[b]) {
      const LocalFamily::Column& column = family.columns[index];
      exponent_sum_ += exponent;
      for (int i = 0; i < n_; ++i) {
        const int power = column.component_powers[i];
        const bool shows = power + shifts[i] == leading_power(column, shifts);
        leads_.entries.push_back(shows ? leads[index * n_ + i] * power_of(roots.back(), power) : T());
      }
    }
  }
  k_ = leads_.columns();

  auto [pivots, loss] = leads_.renormalise();
  if (pivots.empty() || loss > 30) return;
  order_ = std::move(pivots);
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
    const Chart::Entry& below = chart_.rows[i].denominator;
    const T* q = &coefficients_[below.first + below.count - 1];  // read downwards, as a series in 1/u
    for (const Chart::Entry& entry : chart_.rows[i].entries) {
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
void JointSeries<T>::complete_term(const Dense& x) {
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
  Dense top, x;
  for (int e = 0; e < k_ * k_; ++e) {
    b_.push_back(a_[e / k_ * n_ + e % k_][0]);
    top.push_back(leads_(order_[e % k_], e / k_));
  }
  const Lu<T> transposed(std::move(top), k_);
  for (int i = k_; i < n_; ++i) {
    Dense row;
    for (int c = 0; c < k_; ++c) row.push_back(leads_(order_[i], c));
    for (T& entry : transposed.solve(row)) x.push_back(std::move(entry));
  }
  complete_term(x);
}

template <class T>
Lu<T> JointSeries<T>::sylvester_operator() const {
  // X -> (A22 - X0 A12) X - X B0
  const int rest = n_ - k_, size = rest * k_;
  Dense matrix(size * size);
  for (int i = 0; i < rest; ++i) {
    for (int j = 0; j < rest; ++j) {
      T left = a_[(k_ + i) * n_ + k_ + j][0];
      for (int c = 0; c < k_; ++c) left = left - x_[i * k_ + c] * a_[c * n_ + k_ + j][0];
      for (int c = 0; c < k_; ++c) matrix[(i * k_ + c) * size + j * k_ + c] += left;
    }
    for (int c = 0; c < k_; ++c) {
      for (int d = 0; d < k_; ++d) matrix[(i * k_ + c) * size + i * k_ + d] += -b_[d * k_ + c];
    }
  }
  return {std::move(matrix), size};
}

template <class T>
void JointSeries<T>::extend_solution(const Lu<T>& sylvester) {
  const int m = static_cast<int>(x_lags_.size()), rest = n_ - k_;
  extend_matrix_series();
  x_.resize(x_.size() + rest * k_);
  const T* x = &x_[m * rest * k_];
  // g = (A - shifts/u^rank) (1, X), as yet without X_m
  Dense g(n_ * k_);
  for (int i = 0; i < n_; ++i) {
    for (int c = 0; c < k_; ++c) {
      T& sum = g[i * k_ + c] = a_[i * n_ + c][m];
      for (const Chart::Entry& entry : chart_.rows[order_[i]].entries) {
        const int j = place_[entry.column];
        if (j >= k_) sum += dot(&a_[i * n_ + j][1], x_lags_, x + (j - k_) * k_ + c);
      }
    }
    if (m == rank_ && i < k_) g[i * k_ + i] += powers_[rank_] * static_cast<double>(-shifts_[order_[i]]);
  }
  b_.insert(b_.end(), g.begin(), g.begin() + k_ * k_);
  Dense right(rest * k_);
  for (int e = 0; e < rest * k_; ++e) {
    right[e] = dot(x_rows_[e / k_].data(), b_lags_, &b_[m * k_ * k_ + e % k_]) - g[k_ * k_ + e];
    const auto weight = static_cast<double>(shifts_[order_[k_ + e / k_]] + rank_ - m);
    if (m >= rank_) right[e] += x[e - rank_ * rest * k_] * powers_[rank_] * weight;
  }
  complete_term(sylvester.solve(right));
}

template <class T>
Frame<T> JointSeries<T>::frame_of(const Dense& graph, const T& u) const {
  Frame<T> frame = leads_;
  for (int c = 0; c < k_; ++c) {
    for (int i = k_; i < n_; ++i) {
      T& entry = frame(order_[i], c) = T();
      for (int d = 0; d < k_; ++d) entry += graph[(i - k_) * k_ + d] * frame(order_[d], c);
    }
    for (int i = 0; i < n_; ++i) frame(i, c) = frame(i, c) * power_of(u, shifts_[i]);
  }
  return frame;
}

template <class T>
std::optional<Frame<T>> JointSeries<T>::at(const T& u, const T& log_u, double log_unit) {
  powers_.assign(1, T(1.0));
  while (std::ssize(powers_) <= std::max(chart_.depth, rank_)) powers_.push_back(powers_.back() / u);
  start_solution();
  const Lu<T> sylvester = sylvester_operator();
  const T u_to_rank = power_of(u, rank_);
  Dense graph((n_ - k_) * k_);
  T integral;
  using State = typename Convergence<T>::State;
  Convergence<T> convergence(graph.size() + 1, effort_, chart_.depth, rank_ + 1, 2 * chart_.depth + 12);
  convergence.observe(graph.size(), 1);  // the integral is an exponent, so its error is absolute
  State state = State::summing;
  for (int m = 0; state == State::summing; ++m) {
    if (m > 0) {
      const Precision enough(std::is_same_v<T, Big> ? precision_at(convergence.level()) : 0);
      extend_solution(sylvester);
    }
    T trace;
    for (int c = 0; c < k_; ++c) trace += b_[(m * k_ + c) * k_ + c];
    const T term =
        m == rank_ ? trace * u_to_rank * log_u : trace * u_to_rank / static_cast<double>(rank_ - m);
    integral += term;
    if (m > rank_) convergence.observe(graph.size(), term.size());
    for (size_t e = 0; e < graph.size(); ++e) {
      graph[e] += x_[m * graph.size() + e];
      convergence.observe(e, x_[m * graph.size() + e].size());
    }
    state = convergence.next();
  }
  std::vector<Size<T>> totals(graph.size());
  for (size_t e = 0; e < graph.size(); ++e) totals[e] = graph[e].size();
  if (state == State::failed || -mean_log_ratio(totals, convergence.peaks()) > effort_.slack())
    return std::nullopt;
  Frame<T> frame = frame_of(graph, u);
  frame.log_factor = integral - exponent_sum_ * log_unit;
  return frame;
}

template class JointSeries<Single>;
template class JointSeries<Double>;
template class JointSeries<Big>;

}  // namespace qnmasym::inline modes
