#include "modes/series.h"

#include "modes/convergence.h"
#include "modes/quick_roots.h"

namespace qnmasym::inline modes {
namespace {

template <class T>
std::vector<T> powers_of(const T& t, int highest) {
  std::vector<T> powers{T(1.0)};
  for (int k = 0; k < highest; ++k) powers.push_back(powers.back() * t);
  return powers;
}

}  // namespace

template <class T>
Series<T>::Series(const LocalFamily& family, const Branch& branch, std::vector<int> columns,
                  const Evaluator& evaluate, const Effort& effort, const T& omega)
    : family_(family),
      columns_(std::move(columns)),
      effort_(effort),
      size_(static_cast<int>(family.rows.size())),
      count_(static_cast<int>(columns_.size()) * family.logs),
      window_(2 * family.depth + 32),
      inverse_(family.finite * family.finite),
      scratch_(size_) {
  const std::vector<T> roots = sharpened(family, branch, evaluate, effort, omega);
  gamma_ = roots.back();
  exponents_ = evaluate(family.exponents, effort, omega, std::span(roots));
  indicial_ = evaluate(family.indicial, effort, omega, std::span(roots));
  tables_ = evaluate(family.tables, effort, omega, std::span(roots));
  // Terms that look negligible revive where the exponent of another solution is passed.
  std::vector<Complex> mu;
  for (const T& coefficient : indicial_) mu.push_back(coefficient.to_complex());
  for (const Complex root : quick_roots(std::move(mu)))
    last_resonance_ = std::max(last_resonance_, root.real());
}

template <class T>
void Series<T>::solve_leading_pencil(T* term, const T& exponent) const {
  const int finite = family_.finite;
  std::copy_n(term, size_, scratch_.begin());
  for (int i = 0; i < finite; ++i) {
    term[i] = inverse_[i * finite] * scratch_[0];
    for (int j = 1; j < finite; ++j) term[i] += inverse_[i * finite + j] * scratch_[j];
  }
  // (1 + exponent N) z = b, by z <- b - exponent N z, which ends because N is nilpotent
  for (int pass = finite + 1; pass < size_ && !family_.nilpotent.empty(); ++pass) {
    const std::vector<T> previous(term, term + size_);
    std::copy(scratch_.begin() + finite, scratch_.end(), term + finite);
    for (const auto& cell : family_.nilpotent)
      term[cell.row] += -(exponent * tables_[cell.index] * previous[cell.column]);
  }
}

template <class T>
void Series<T>::next_term(long m) {
  const int n = size_, finite = family_.finite;
  const auto index = static_cast<double>(m);
  const T exponent = exponents_[0] + T(index);
  std::ranges::fill(inverse_, T());
  T factor = T(1.0) / horner(std::span<const T>(indicial_), index);
  int power = 0;
  for (const auto& cell : family_.resolvent) {
    for (; power < cell.power; ++power) factor = factor * index;
    inverse_[cell.row * finite + cell.column] += tables_[cell.index] * factor;
  }
  for (int series = count_ - 1; series >= 0; --series) {
    T* term = term_of(series);
    for (int i = 0; i < n; ++i)
      term[i] = dot(scaled_.data() + family_.rows[i].first, family_.rows[i].offsets, term);
    // theta lowers the power of the logarithm, so the series above feeds this one.
    const T* above = (series + 1) % family_.logs != 0 ? term_of(series + 1) : nullptr;
    if (above != nullptr) {
      for (int i = 0; i < finite; ++i) term[i] = term[i] - above[i];
      for (const auto& cell : family_.nilpotent)
        term[cell.row] += -(tables_[cell.index] * above[cell.column]);
    }
    solve_leading_pencil(term, exponent);
    for (int i = 0; i < n; ++i) {
      term[n + i] = exponent * term[i];
      if (above != nullptr) term[n + i] += above[i];
    }
  }
}

template <class T>
void Series<T>::set_initial_term(int m, const T& t_power) {
  const T exponent = exponents_[0] + T(static_cast<double>(m));
  for (int series = count_ - 1; series >= 0; --series) {
    const int log = series % family_.logs;
    T* term = term_of(series);
    for (int i = 0; i < size_; ++i) {
      term[i] = tables_[family_.initial(columns_[series / family_.logs], log, m, i)] * t_power;
      term[size_ + i] = exponent * term[i];
      if (log + 1 < family_.logs) term[size_ + i] += term_of(series + 1)[i];
    }
  }
}

template <class T>
bool Series<T>::sum(const T& t) {
  const int n = size_, depth = family_.depth;
  const std::vector<T> powers = powers_of(t, std::max(depth, family_.initial_count));
  scaled_.clear();
  for (const auto& row : family_.rows) {
    for (const int lag : row.lags) scaled_.push_back(tables_[scaled_.size()] * powers[lag]);
  }
  history_.assign(count_ * window_ * 2 * n, T());
  sums_.assign(count_ * n, T());
  const double least = std::max<double>(family_.initial_count, last_resonance_ + 1);
  if (!(least < 1e7)) return false;
  using State = typename Convergence<T>::State;
  Convergence<T> convergence(columns_.size() * n, effort_, depth, least,
                             family_.ramification * (2 * depth + 8 + effort_.slack()));
  cursor_ = depth;
  State state = State::summing;
  for (long m = 0; state == State::summing; ++m, ++cursor_) {
    if (cursor_ == window_) {
      for (int series = 0; series < count_; ++series) {
        const auto end = history_.begin() + (series + 1) * window_ * 2 * n;
        std::swap_ranges(end - depth * 2 * n, end, end - window_ * 2 * n);
      }
      cursor_ = depth;
    }
    if (m < family_.initial_count) {
      set_initial_term(m, powers[m]);
    } else {
      const Precision enough(std::is_same_v<T, Big> ? precision_at(convergence.level()) : 0);
      next_term(m);
    }
    for (int series = 0; series < count_; ++series) {
      const T* term = term_of(series);
      for (int i = 0; i < n; ++i) {
        sums_[series * n + i] += term[i];
        convergence.observe(series / family_.logs * n + i, term[i].size());
      }
    }
    state = convergence.next();
  }
  if (state == State::failed) return false;
  std::vector<Size<T>> totals(columns_.size() * n);
  for (int k = 0; k < count_ * n; ++k) totals[k / n / family_.logs * n + k % n] += sums_[k].size();
  // Starting nearer to the boundary would lose as much again to the solutions that vanish faster.
  return mean_log_ratio(convergence.peaks(), totals) <= effort_.slack() + 2 * last_resonance_;
}

template <class T>
std::optional<Frame<T>> Series<T>::at(const T& xi, const T& log_xi, double log_unit) {
  const auto ramification = static_cast<double>(family_.ramification);
  const T log_t = log_xi / ramification;
  const T t = gamma_ * (family_.ramification == 1 ? xi : exp_of(log_t));
  if (!sum(t)) return std::nullopt;
  Frame<T> frame{size_, std::vector<T>(columns_.size() * size_), {}, 0};
  const std::vector<T> powers = powers_of(t, family_.gauge.back().power);
  T logarithm;
  for (int series = 0; series < count_; ++series) {
    const int log = series % family_.logs;
    logarithm = log == 0 ? T(1.0) : logarithm * log_t / static_cast<double>(log);
    for (const auto& cell : family_.gauge) {
      frame(cell.row, series / family_.logs) +=
          tables_[cell.index] * powers[cell.power] * logarithm * sums_[series * size_ + cell.column];
    }
  }
  const T inverse_t = T(1.0) / t;
  const T exponential = horner(std::span<const T>(exponents_).subspan(1), inverse_t) * inverse_t;
  frame.log_factor = (exponential + exponents_[0] * (log_t - T(log_unit / ramification))) *
                     static_cast<double>(columns_.size());
  return frame;
}

template class Series<Single>;
template class Series<Double>;
template class Series<Big>;

}  // namespace qnmasym::inline modes
