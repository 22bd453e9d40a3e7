#include "boundary/series/series.h"

#include <algorithm>
#include <stdexcept>

#include "numeric/quick_roots.h"

namespace qnmasym::inline boundary {
namespace {

constexpr double farthest_resonance = 1e7;  // no sum is worth more terms
// With the exponential taken out the cost grows as the square of the terms, which must fall briskly.
constexpr double rate_terms_per_bit = 3, steep_decay = 0.66;
constexpr double rim_powers = 3;  // of 1 - y, by which a series in y may be smaller than its terms
constexpr long weighty_lags = 6;  // of a ClearedRecurrence; the coefficients of the others fall away
constexpr int terms_per_rescaling = 16, rescaling_bits = 400;

template <class T>
QNMASYM_KERNEL void add_terms_in_lanes(Series<T>& series) {
  series.add_terms();
}

}  // namespace

template <class T>
Series<T>::Series(const KeptPart<T>& part, const Evaluator& evaluate, const Batch<T>& batch)
    : family_(part.family),
      source_(part.source),
      evaluate_(evaluate),
      batch_(batch),
      columns_(part.columns),
      size_(family_.size),
      count_(static_cast<int>(columns_.size()) * family_.logs),
      roots_(sharpened(family_, part.branches, evaluate, batch)),
      exponents_(evaluate(family_.exponents, batch, std::span<const T>(roots_))),
      indicial_(evaluate(family_.indicial, batch, std::span<const T>(roots_))),
      tables_(evaluate(family_.tables, batch, std::span<const T>(roots_))),
      inverse_(family_.finite * family_.finite),
      scratch_(2 * size_),
      windows_(count_),
      terms_(count_) {
  if (family_.is_cut_short) throw std::logic_error("a series that was cut short is summed");
  // Terms that look negligible revive where the exponent of another solution is passed.
  std::vector<Complex> mu(indicial_.size());
  for (int l = 0; l < T::width && mu.size() > 2; ++l) {
    for (size_t k = 1; k < mu.size(); ++k) mu[k] = indicial_[k].to_complex(l);
    double least_miss = HUGE_VAL;
    gaps_[l] = quick_roots(mu);
    for (const Complex root : gaps_[l]) {
      const double index = std::round(root.real()), miss = std::norm(root - index);
      if (index < 1 || index > farthest_resonance || !(miss < least_miss)) continue;
      least_miss = miss;
      nearest_resonance_[l] = std::lround(index);
    }
  }
}

template <class T>
void Series<T>::disregard(const std::vector<Series>& kept) {
  constexpr double same_gap = 1e-6;  // relative
  has_rivals_ = kept.size() > 1 && family_.exponential.empty();
  for (int l = 0; l < T::width && family_.exponential.empty(); ++l) {
    std::vector<Complex>& gaps = gaps_[l];
    for (const Series& other : kept) {
      const LocalFamily& family = other.family_;
      if (&other == this || !family.exponential.empty() || family.ramification != family_.ramification ||
          other.columns_.size() < family.columns.size())
        continue;
      const Complex gap = other.exponents_[0].to_complex(l) - exponents_[0].to_complex(l);
      const auto same =
          std::ranges::find_if(gaps, [&](Complex z) { return std::abs(z - gap) < same_gap * std::abs(gap); });
      if (same != gaps.end()) gaps.erase(same);
    }
  }
}

template <class T>
QNMASYM_INLINE void Series<T>::solve_leading_pencil(T* term, const T& exponent) {
  const int finite = family_.finite;
  T *right = scratch_.data(), *previous = right + size_;
  for (int i = 0; i < size_; ++i) right[i] = term[i];
  for (int i = 0; i < finite; ++i) term[i] = T();
  for (const auto& [i, j] : family_.resolvent_places) term[i] += inverse_[i * finite + j] * right[j];
  // (1 + exponent N) z = b, by z <- b - exponent N z, which ends because N is nilpotent
  for (int pass = 0; pass < family_.nilpotent_passes; ++pass) {
    for (int i = finite; i < size_; ++i) previous[i] = std::exchange(term[i], right[i]);
    for (const auto& cell : family_.nilpotent) {
      term[cell.row] = term[cell.row] - exponent * tables_[cell.index] * previous[cell.column];
    }
  }
}

template <class T>
QNMASYM_INLINE void Series<T>::next_term(long m) {
  const int n = size_, finite = family_.finite;
  const auto index = static_cast<double>(m);
  const T exponent = exponents_[0] + T(index);
  for (const auto& [i, j] : family_.resolvent_places) inverse_[i * finite + j] = T();
  T factor = inverse(horner(std::span<const T>(indicial_), index));
  int power = 0;
  for (const auto& cell : family_.resolvent) {
    for (; power < cell.power; ++power) factor = factor * index;
    inverse_[cell.row * finite + cell.column] += tables_[cell.index] * factor;
  }
  for (int series = count_ - 1; series >= 0; --series) {
    T* term = terms_[series];
    const OpenTerm<T> open{
        term, history_.empty() ? nullptr : history_[series].data(), added_.data(), m, series, n, tail_};
    auto* riccati = std::get_if<RiccatiExponential<T>>(&form_);
    if (riccati != nullptr) {
      riccati->add(open);
    } else if (const auto* fixed = std::get_if<FixedExponential<T>>(&form_)) {
      fixed->add(open);
    } else if (const auto* moebius = std::get_if<MoebiusVariable<T>>(&form_)) {
      const long depth = stencil().depth();
      moebius->add(open, depth, cleared_ ? std::min(depth, weighty_lags) : depth);
    }
    for (int i = 0; i < n; ++i)
      term[i] = stencil().apply(i, scaled_.data(), m, term, tail_.enough_limbs()).scaled(tail_.weight());
    if (forcing_) forcing_->add_to(open);
    // theta lowers the power of the logarithm, so the series above feeds this one.
    const T* above = form_.index() != 0                 ? added_.data()
                     : (series + 1) % family_.logs != 0 ? terms_[series + 1]
                                                        : nullptr;
    if (above != nullptr) {
      for (int i = 0; i < finite; ++i) term[i] = term[i] - above[i];
      for (const auto& cell : family_.nilpotent) {
        term[cell.row] = term[cell.row] - tables_[cell.index] * above[cell.column];
      }
    }
    solve_leading_pencil(term, exponent);
    if (riccati != nullptr) riccati->extract(open, finite);
    for (int i = 0; i < n; ++i) {
      term[n + i] = exponent * term[i];
      if (above != nullptr) term[n + i] += above[i];
    }
  }
}

template <class T>
void Series<T>::set_initial_term(int m) {
  const T exponent = exponents_[0] + T(static_cast<double>(m));
  for (int series = count_ - 1; series >= 0; --series) {
    const int log = series % family_.logs;
    T* term = terms_[series];
    for (int i = 0; i < size_; ++i) {
      term[i] = tables_[family_.initial(columns_[series / family_.logs], log, m, i)] * powers_[m];
      term[size_ + i] = exponent * term[i];
      if (log + 1 < family_.logs) term[size_ + i] += terms_[series + 1][i];
    }
  }
}

template <class T>
QNMASYM_INLINE void Series<T>::advance(long m) {
  for (int series = 0; series < count_; ++series) {
    terms_[series] =
        m == 0 ? windows_[series].restart(2 * size_, stencil().depth() + (is<MoebiusVariable>() ? 1 : 0))
               : windows_[series].advance();
  }
  for (size_t series = 0; series < history_.size() && m > 0; ++series)
    history_[series].insert(history_[series].end(), terms_[series] - 2 * size_, terms_[series] - size_);
  if (m < family_.initial_count) return set_initial_term(static_cast<int>(m));
  const Precision enough(T::limb_count == 0
                             ? tail_.enough_bits()
                             : std::min(Precision::bits(), bits_of_limbs(tail_.enough_limbs())));
  next_term(m);
}

template <class T>
QNMASYM_INLINE void Series<T>::add_terms() {
  const int n = size_;
  for (long m = 0; m == 0 || tail_.next(sums_.data()); ++m) {
    advance(m);
    for (int series = 0; series < count_; ++series) {
      for (int i = 0; i < n; ++i) {
        sums_[series * n + i] += terms_[series][i];
        tail_.observe(series * n + i, terms_[series][i].size());
      }
    }
    if (is<FixedExponential>() && m % terms_per_rescaling == 0) rescale(m);
    for (int l = 0; m == TermDecay<T>::telling_terms && !is_steep() && l < T::width; ++l) {
      if (overreach(l) > std::pow(excess_of_divergence, family_.ramification)) tail_.fail(l);
    }
  }
}

template <class T>
void Series<T>::rescale(long m) {
  Size<T> size{}, factor = 1.0;
  for (const Size<T>& peak : tail_.peaks()) size += peak;
  const PerLane<T, long> before = rescaled_;
  for (int l = 0; l < T::width; ++l) {
    if (!(lane(size, l) > power_of_two(rescaling_bits))) continue;
    set_lane(factor, l, power_of_two(-rescaling_bits));
    rescaled_[l] += rescaling_bits;
  }
  if (rescaled_ == before) return;
  tail_.rescale(factor);
  for (T& sum : sums_) sum = sum.scaled(factor);
  const long stride = 2L * size_, earlier = std::min<long>(m, stencil().depth());
  for (T* term : terms_) {
    for (T& entry : std::span(term - earlier * stride, term + stride)) entry = entry.scaled(factor);
  }
}

template <class T>
void Series<T>::prepare(const T& t) {
  const int depth = family_.stencil.depth();
  powers_.assign(1, T(1.0));
  while (std::ssize(powers_) <= std::max({depth, family_.initial_count, family_.gauge.back().power})) {
    powers_.push_back(powers_.back() * t);
  }
  scaled_.resize(family_.stencil.size());
  for (size_t k = 0; k < scaled_.size(); ++k) scaled_[k] = tables_[k] * powers_[family_.stencil.lags()[k]];
  sums_.assign(count_ * size_, T());
  added_.resize(size_);
  rescaled_ = {};
  if (auto* riccati = std::get_if<RiccatiExponential<T>>(&form_)) {
    sums_.resize(sums_.size() + count_, T(1.0));  // an integral is an exponent, so its error is absolute
    riccati->restart(count_);
  }
  if (family_.remainder) expand_remainder(t);
  history_.assign(forcing_ || is<RiccatiExponential>() ? count_ : 0, {});
  batch_.restart(tail_, sums_.size(), stencil().depth(), 0);
  // The tail of a series in y is 1/(1 - y) times its first term.
  double longest = 0;
  for (int l = 0; l < T::width; ++l) longest = std::max(longest, bits_to_rim(l));
  tail_.tighten(longest);
}

template <class T>
void Series<T>::expand_remainder(const T& t) {
  const Remainder<T> remainder{family_, tables_, *source_, evaluate_, batch_};
  const T root = t / roots_.back();
  forcing_.reset();
  cleared_.reset();
  if (const double neighbour = std::ranges::min(neighbours_); neighbour != 0) {
    cleared_ = remainder.cleared(root, t, -neighbour);
    scaled_.swap(cleared_->coefficients);
  } else {
    forcing_ = remainder.forcing(root, t);
  }
}

template <class T>
Dense<T> Series<T>::resonant_term(const T& t, double neighbour) {
  neighbours_.fill(neighbour);
  prepare(family_.remainder ? t * roots_.back() : t);
  Dense<T> term(size_, count_);
  const long last = std::ranges::max(nearest_resonance_);
  for (long m = 0; m <= last; ++m) {
    advance(m);
    for (int l = 0; l < T::width; ++l) {
      for (int k = 0; k < size_ * count_ && m == nearest_resonance_[l]; ++k)
        term.entries[k].take(l, terms_[k / size_][k % size_]);
    }
  }
  batch_.charge(static_cast<double>(last * count_ * (stencil().size() + 12 * size_)));
  return term;
}

template <class T>
PerLane<T, double> Series<T>::sum(const T& t, const SeriesPoint<T>& point) {
  prepare(t);
  const int depth = stencil().depth();
  for (int l = 0; l < T::width; ++l) {
    // The forcing may have gaps, so all its lags are passed.
    const double least = std::max<double>(family_.initial_count, last_resonance_[l] + 1) +
                         (forcing_ ? static_cast<double>(forcing_->offsets.size()) / size_ : 0);
    if (forcing_ ? !forcing_->converged[l] : cleared_ && (!cleared_->converged[l] || neighbours_[l] == 0))
      tail_.fail(l);
    const double affordable =
        !is<RiccatiExponential>() ? HUGE_VAL : rate_terms_per_bit * static_cast<double>(batch_.effort.bits);
    tail_.set_range(l, least, 3 * (least + depth) + std::min(point.most_terms[l], affordable));
    if (!(least < farthest_resonance)) tail_.fail(l);
    if (batch_.variants[l] != Variant::first)
      tail_.prolong(l, std::max(depth, 2));  // past any gap of zero terms
  }
  add_terms_in_lanes(*this);
  const long products = stencil().size() + (12 + (is<RiccatiExponential>() ? tail_.count() / 2 : 0) +
                                            (is<MoebiusVariable>() ? 4 * depth : 0)) *
                                               size_;
  batch_.charge(static_cast<double>(tail_.count() * count_ * products));
  std::vector<Size<T>> totals(count_ * size_);
  for (size_t k = 0; k < totals.size(); ++k) totals[k] = sums_[k].size();
  int first_power = family_.initial_count - 1;
  for (const int column : columns_) first_power = std::clamp(family_.columns[column].power, 0, first_power);
  PerLane<T, double> excess;
  for (int l = 0; l < T::width; ++l) {
    // Starting nearer to the boundary would lose as much again to the solutions that vanish faster.
    const double forgiven = 2 * (1 - point.spared[l]) * std::max(0.0, last_resonance_[l] - first_power) +
                            rim_powers * bits_to_rim(l);
    const auto is_finite = [l](const Size<T>& total) { return wide::isfinite(lane(total, l)); };
    const bool is_summed = std::ranges::all_of(totals, is_finite);
    cancelled_[l] =
        is_summed && tail_.is_done(l) ? -mean_log_ratio<Size<T>>(totals, tail_.peaks(), l) : HUGE_VAL;
    double cancelled = cancelled_[l] / (batch_.effort.slack() + forgiven);
    // The rounding errors in another kept series grow as this one does, and no cancellation shows them.
    const double harmless = std::max(batch_.effort.slack(), static_cast<double>(batch_.effort.bits) / 2);
    if (has_rivals_) cancelled = std::max(cancelled, growth(l) / (harmless + forgiven));
    excess[l] = !is_summed ? excess_of_overflow : tail_.is_done(l) ? cancelled : excess_of_divergence;
  }
  return excess;
}

template <class T>
LeadingGap Series<T>::leading_gap(int l) const {
  if (!family_.exponential.empty() || gaps_[l].empty()) return {};
  return {std::ranges::max(gaps_[l], {}, [](Complex gap) { return gap.real(); }) /
              static_cast<double>(family_.ramification),
          has_one_start() && family_.ramification == 1};
}

template <class T>
T Series<T>::first_rate(const T& t, const PerLane<T, bool>& tries) {
  prepare(t);
  for (const long m : {0, 1}) advance(m);
  T rate;
  for (int l = 0; l < T::width; ++l) {
    Complex along, square;
    for (int i = 0; i < family_.finite; ++i) {
      const Complex first = terms_[0][i - 2 * size_].to_complex(l);
      along += std::conj(first) * terms_[0][i].to_complex(l);
      square += std::norm(first);
    }
    if (tries[l]) rate.set(l, along / square * (along.real() > 0 ? -1.0 : 1.0));
  }
  return rate;
}

template <class T>
double Series<T>::growth(int l) const {
  Size<T> first{}, peak{};
  for (int i = 0; i < family_.finite; ++i) {
    for (int m = 0; m < family_.initial_count; ++m)
      first += tables_[family_.initial(columns_[0], 0, m, i)].size() * powers_[m].size();
    peak += tail_.peaks()[i];
  }
  return static_cast<double>(rescaled_[l]) + rough_log2(lane(peak, l)) - rough_log2(lane(first, l));
}

template <class T>
double Series<T>::overreach(int l) const {
  const double fastest = is<RiccatiExponential>() ? std::get<RiccatiExponential<T>>(form_).decay(l) : 0;
  return std::pow(fastest / (is_steep() ? steep_decay : aimed_decay), family_.ramification);
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define QNMASYM_INSTANTIATE(T)                                                       \
  template Series<T>::Series(const KeptPart<T>&, const Evaluator&, const Batch<T>&); \
  template void Series<T>::disregard(const std::vector<Series>&);                    \
  template LeadingGap Series<T>::leading_gap(int) const;                             \
  template Dense<T> Series<T>::resonant_term(const T&, double);                      \
  template PerLane<T, double> Series<T>::sum(const T&, const SeriesPoint<T>&);       \
  template T Series<T>::first_rate(const T&, const PerLane<T, bool>&);               \
  template double Series<T>::growth(int) const;                                      \
  template double Series<T>::overreach(int) const;
// NOLINTEND(bugprone-macro-parentheses)
QNMASYM_FOR_EACH_NUMBER(QNMASYM_INSTANTIATE)
#undef QNMASYM_INSTANTIATE

}  // namespace qnmasym::inline boundary
