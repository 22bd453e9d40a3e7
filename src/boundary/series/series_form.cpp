#include <algorithm>

#include "boundary/series/series.h"

// The choice of the form in which a Series is summed: plain, in y, or with an exponential taken out.
namespace qnmasym::inline boundary {
namespace {

constexpr double telling_growth = 8;  // in bits, of the terms over the first, which a larger parameter brings
constexpr double most_rate_terms = 900;   // up to a resonance
constexpr double spared_resonance = 100;  // one before it is passed, as that is cheap
constexpr double hopeless_overreach = 20;
constexpr double gap_per_bit =
    2;  // at a regular point, Taylor steps are cheaper unless the exponents are this far apart
constexpr double late_resonance = 8, telling_cancellation = 8;  // in terms; in bits

}  // namespace

template <class T>
void Series<T>::choose_form(const SeriesPoint<T>& point) {
  neighbours_ = point.neighbours;
  for (int l = 0; l < T::width; ++l) {
    last_resonance_[l] = 0;
    for (const Complex gap : gaps_[l]) {
      // The error of a shorter sum is then a multiple of the other solution, which dies out on the path.
      const bool is_spared =
          point.spared[l] == 1 && gap == leading_gap(l).value && gap.real() > spared_resonance;
      if (!is_spared) last_resonance_[l] = std::max(last_resonance_[l], gap.real());
    }
  }
  // Far out the plain series may serve before Riccati's does, if a gauge gives W a zero there.
  if (!is<RiccatiExponential>() || !family_.exponential.empty()) form_ = {};
  if (std::ranges::count(point.neighbours, 0.0) == T::width) return;
  T y;
  for (int l = 0; l < T::width; ++l) {
    const double xi = point.xi.to_complex(l).real();
    if (point.neighbours[l] != 0) y.set(l, Complex(xi / (xi - point.neighbours[l])));
  }
  form_ = MoebiusVariable<T>(y, exponents_[0]);
}

template <class T>
void Series<T>::try_fixed_rate(const T& t, const SeriesPoint<T>& point, PerLane<T, double>& excess) {
  if (!is_plain() || !family_.exponential.empty() || form_.index() != 0) return;
  const PerLane<T, double> plain = cancelled_;
  PerLane<T, bool> tries{};
  for (int l = 0; l < T::width; ++l)
    tries[l] = last_resonance_[l] > late_resonance && plain[l] > telling_cancellation;
  if (std::ranges::count(tries, true) == 0) return;
  const T first = first_rate(t, tries);
  T& rate = form_.template emplace<FixedExponential<T>>(FixedExponential<T>{first}).rate;
  excess = sum(t, point);
  bool regrets = false;
  for (int l = 0; l < T::width; ++l) {
    if (!tries[l] || cancelled_[l] <= plain[l]) continue;
    rate.set(l, Complex());
    regrets = true;
  }
  if (regrets) excess = sum(t, point);
}

template <class T>
bool Series<T>::calls_for_rates(const PerLane<T, double>& excess) const {
  // A lane that fails beside a neighbour gets another start first.
  if (is<RiccatiExponential>() || is<MoebiusVariable>() || !is_plain()) return false;
  const double least_gap = gap_per_bit * static_cast<double>(batch_.effort.bits);
  bool calls = false;
  for (int l = 0; l < T::width; ++l) {
    if (excess[l] <= 1 || growth(l) < telling_growth) continue;
    const auto is_far = [&](Complex gap) {
      return gap == 0.0 || (std::abs(gap) > least_gap && last_resonance_[l] < most_rate_terms);
    };
    if (family_.exponential.empty() && !std::ranges::all_of(gaps_[l], is_far)) return false;
    calls = true;
  }
  return calls;
}

template <class T>
SeriesSum<T> Series<T>::at(const SeriesPoint<T>& point) {
  SeriesSum<T> result = in_one_variable(point);
  if (!cleared_ || std::ranges::count(point.neighbours, 0.0) == 0) return result;
  SeriesPoint<T> without = point;
  for (int l = 0; l < T::width; ++l) {
    if (std::exchange(without.neighbours[l], 0) != 0) without.most_terms[l] = 0;
  }
  const SeriesSum<T> plain = in_one_variable(without);
  for (int l = 0; l < T::width; ++l) {
    if (point.neighbours[l] != 0) continue;
    result.solutions.take(l, plain.solutions);
    result.excess[l] = plain.excess[l];
  }
  return result;
}

template <class T>
SeriesSum<T> Series<T>::in_one_variable(const SeriesPoint<T>& point) {
  const auto ramification = static_cast<double>(family_.ramification);
  const T log_t = point.log_xi / ramification;
  const T t = roots_.back() * (family_.ramification == 1 ? point.xi : exp_of(log_t));
  choose_form(point);
  SeriesSum<T> result{{Dense<T>(size_, static_cast<int>(columns_.size()))}, sum(t, point)};
  try_fixed_rate(t, point, result.excess);
  const auto add_overreach = [&] {
    for (int l = 0; l < T::width; ++l) result.overreach[l] = result.excess[l] > 1 ? overreach(l) : 0;
  };
  add_overreach();
  if (calls_for_rates(result.excess)) {
    const PerLane<T, double> plain = result.excess;
    form_ = RiccatiExponential<T>();
    result.excess = sum(t, point);
    add_overreach();
    // A gauge can put a zero of W, where the b_m diverge, nearer than the plain series need to retreat.
    const double nearest = std::ranges::max(plain) == excess_of_overflow ? HUGE_VAL : std::ranges::max(plain);
    if (family_.exponential.empty() &&
        std::ranges::max(result.overreach) > std::min(nearest, hopeless_overreach)) {
      form_ = {};
      result.overreach = {};
      result.excess = sum(t, point);
    }
  }
  T logarithm;
  for (int series = 0; series < count_; ++series) {
    const int log = series % family_.logs;
    logarithm = log == 0 ? T(1.0) : logarithm * log_t / static_cast<double>(log);
    for (const auto& cell : family_.gauge) {
      result.solutions.columns(cell.row, series / family_.logs) +=
          tables_[cell.index] * powers_[cell.power] * logarithm * sums_[series * size_ + cell.column];
    }
  }
  const T inverse_t = inverse(t);
  const T exponential = horner(std::span<const T>(exponents_).subspan(1), inverse_t) * inverse_t;
  result.solutions.log_factor = (exponential + exponents_[0] * (log_t - T(point.log_unit / ramification))) *
                                static_cast<double>(columns_.size());
  if (const auto* riccati = std::get_if<RiccatiExponential<T>>(&form_)) {
    result.solutions.log_factor += riccati->log_factor();
  } else if (const auto* fixed = std::get_if<FixedExponential<T>>(&form_)) {
    result.solutions.log_factor += fixed->rate * static_cast<double>(count_);
  } else if (const auto* moebius = std::get_if<MoebiusVariable<T>>(&form_)) {
    result.solutions.log_factor += moebius->log_factor() * static_cast<double>(count_);
  }
  for (int l = 0; l < T::width; ++l) result.solutions.exponent[l] = rescaled_[l] * count_;
  return result;
}

// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define QNMASYM_INSTANTIATE(T) template SeriesSum<T> Series<T>::at(const SeriesPoint<T>&);
QNMASYM_FOR_EACH_NUMBER(QNMASYM_INSTANTIATE)
#undef QNMASYM_INSTANTIATE

}  // namespace qnmasym::inline boundary
