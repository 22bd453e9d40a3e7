#include "modes/joint_series.h"

#include <algorithm>
#include <climits>

namespace qnmasym {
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
    for (const int index : kept.columns[b]) {
      const LocalFamily::Column& column = family.columns[index];
      exponent_sum_ += evaluate(family.exponents, effort, omega, std::span(roots))[0];
      for (int i = 0; i < n_; ++i) {
        const int power = column.component_powers[i];
        const bool shows = power + shifts[i] == leading_power(column, shifts);
        leads_.entries.push_back(shows ? leads[index * n_ + i] * power_of(roots.back(), power) : T());
      }
    }
  }
  k_ = leads_.columns();
  const std::vector<Size<T>> before = leads_.row_sizes();
  order_ = leads_.renormalise();
  Size<T> volume = 1;
  for (size_t c = 0; c < order_.size(); ++c) volume *= leads_(order_[c], c).size() / before[order_[c]];
  if (order_.empty() || !(std::log2(volume) + leads_.exponent > -30)) {
    order_.clear();
    return;
  }
  place_.resize(n_);
  for (int i = 0; i < n_; ++i) {
    if (std::ranges::find(order_, i) == order_.end()) order_.push_back(i);
  }
  for (int i = 0; i < n_; ++i) place_[order_[i]] = i;
}

template <class T>
void JointSeries<T>::extend_matrix_series() {
  const int m = static_cast<int>(a_.size());
  Dense& term = a_.emplace_back(n_ * n_);
  for (int i = 0; i < n_; ++i) {
    const Chart::Entry& below = chart_.rows[i].denominator;
    const T* q = &coefficients_[below.first + below.count - 1];  // read downwards, as a series in 1/u
    const T inverse = T(1.0) / *q;
    for (const Chart::Entry& entry : chart_.rows[i].entries) {
      const int index = place_[i] * n_ + place_[entry.column];
      const int degree = m - (rank_ - 1) + entry.count - below.count + shifts_[entry.column] - shifts_[i];
      if (degree < 0) continue;
      T sum = degree < entry.count
                  ? coefficients_[entry.first + entry.count - 1 - degree] * power_of(powers_[1], m)
                  : T();
      for (int lag = 1; lag < below.count && lag <= m; ++lag)
        sum = sum - q[-lag] * powers_[lag] * a_[m - lag][index];
      term[index] = sum * inverse;
    }
  }
}

template <class T>
Lu<T> JointSeries<T>::sylvester_operator() const {
  // X -> (A22 - X0 A12) X - X B0
  const int rest = n_ - k_, size = rest * k_;
  Dense matrix(size * size);
  for (int i = 0; i < rest; ++i) {
    for (int j = 0; j < rest; ++j) {
      T left = a_[0][(k_ + i) * n_ + k_ + j];
      for (int c = 0; c < k_; ++c) left = left - x_[0][i * k_ + c] * a_[0][c * n_ + k_ + j];
      for (int c = 0; c < k_; ++c) matrix[(i * k_ + c) * size + j * k_ + c] += left;
    }
    for (int c = 0; c < k_; ++c) {
      for (int d = 0; d < k_; ++d) matrix[(i * k_ + c) * size + i * k_ + d] += -b_[0][d * k_ + c];
    }
  }
  return {std::move(matrix), size};
}

template <class T>
void JointSeries<T>::extend_solution(const Lu<T>& sylvester) {
  const int m = static_cast<int>(x_.size()), rest = n_ - k_;
  extend_matrix_series();
  // g = (A - shifts/u^rank) (1, X), as yet without X_m
  Dense g(n_ * k_);
  for (int i = 0; i < n_; ++i) {
    std::copy_n(&a_[m][i * n_], k_, &g[i * k_]);
    for (const Chart::Entry& entry : chart_.rows[order_[i]].entries) {
      const int j = place_[entry.column];
      for (int older = 0; older < m && j >= k_; ++older) {
        for (int c = 0; c < k_; ++c)
          g[i * k_ + c] += a_[m - older][i * n_ + j] * x_[older][(j - k_) * k_ + c];
      }
    }
    if (m == rank_ && i < k_) g[i * k_ + i] += powers_[rank_] * static_cast<double>(-shifts_[order_[i]]);
  }
  b_.emplace_back(g.begin(), g.begin() + k_ * k_);
  Dense right(rest * k_);
  for (int i = 0; i < rest; ++i) {
    for (int c = 0; c < k_; ++c) {
      T sum = -g[(k_ + i) * k_ + c];
      for (int older = 0; older < m; ++older) {
        for (int d = 0; d < k_; ++d) sum += x_[older][i * k_ + d] * b_[m - older][d * k_ + c];
      }
      if (m >= rank_)
        sum += x_[m - rank_][i * k_ + c] * powers_[rank_] *
               static_cast<double>(shifts_[order_[k_ + i]] + rank_ - m);
      right[i * k_ + c] = std::move(sum);
    }
  }
  const Dense& x = x_.emplace_back(sylvester.solve(right));
  for (int e = 0; e < k_ * k_; ++e) {
    for (int j = 0; j < rest; ++j) b_[m][e] += a_[0][e / k_ * n_ + k_ + j] * x[j * k_ + e % k_];
  }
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
  const int rest = n_ - k_;
  powers_.assign(1, T(1.0));
  while (std::ssize(powers_) <= std::max(chart_.depth, rank_)) powers_.push_back(powers_.back() / u);
  a_.clear();
  extend_matrix_series();
  Dense top;
  for (int e = 0; e < k_ * k_; ++e) top.push_back(leads_(order_[e % k_], e / k_));
  const Lu<T> transposed(std::move(top), k_);
  x_.assign(1, {});
  for (int i = k_; i < n_; ++i) {
    Dense row;
    for (int c = 0; c < k_; ++c) row.push_back(leads_(order_[i], c));
    for (T& entry : transposed.solve(row)) x_[0].push_back(std::move(entry));
  }
  b_.assign(1, Dense(k_ * k_));
  for (int e = 0; e < k_ * k_; ++e) {
    b_[0][e] = a_[0][e / k_ * n_ + e % k_];
    for (int j = 0; j < rest; ++j) b_[0][e] += a_[0][e / k_ * n_ + k_ + j] * x_[0][j * k_ + e % k_];
  }
  const Lu<T> sylvester = sylvester_operator();

  const auto tolerance = static_cast<Size<T>>(effort_.tolerance());
  const T u_to_rank = power_of(u, rank_);
  Dense graph(rest * k_);
  std::vector<Size<T>> peaks(graph.size()), totals(graph.size());
  T integral;
  for (int m = 0, quiet = 0; quiet < std::max(chart_.depth, 2); ++m) {
    if (m > 40 + 2 * effort_.bits) return std::nullopt;
    if (m > 0) extend_solution(sylvester);
    T trace;
    for (int c = 0; c < k_; ++c) trace += b_[m][c * k_ + c];
    const T term =
        m == rank_ ? trace * u_to_rank * log_u : trace * u_to_rank / static_cast<double>(rank_ - m);
    integral += term;
    bool small = m > rank_ && term.size() <= tolerance, record = false;
    for (size_t e = 0; e < graph.size(); ++e) {
      graph[e] += x_[m][e];
      const Size<T> size = x_[m][e].size();
      if (!(size < HUGE_VAL)) return std::nullopt;
      record = record || (size > peaks[e] && peaks[e] > 0);
      peaks[e] = std::max(peaks[e], size);
      small = small && size <= tolerance * peaks[e];
    }
    if (record && m > chart_.depth * k_ + 12) return std::nullopt;
    quiet = small ? quiet + 1 : 0;
  }
  for (size_t e = 0; e < graph.size(); ++e) totals[e] = graph[e].size();
  if (mean_log_ratio(peaks, totals) > effort_.slack()) return std::nullopt;
  Frame<T> frame = frame_of(graph, u);
  frame.log_factor = integral - exponent_sum_ * log_unit;
  return frame;
}

template class JointSeries<Single>;
template class JointSeries<Double>;
template class JointSeries<Big>;

}  // namespace qnmasym
