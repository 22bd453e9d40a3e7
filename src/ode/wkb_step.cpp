#include "ode/wkb_step.h"

#include <numbers>

#include "numeric/quick_roots.h"

namespace qnmasym::inline ode {
namespace {

constexpr int most_entries = 64;                        // of X; the Sylvester operator costs their cube
constexpr double terms_per_bit = 0.6, phase_bits = 12;  // the terms fall to a third; the integral is large
constexpr int tail_terms = 4;                           // which must all be small, as a symmetry leaves gaps
constexpr double least_gap = 0.6;                       // per term: with less the sweeps do not converge
// Past this only rounding stalls them, as it would spoil the steps. It may leave a share of the bits.
constexpr double ample_gap = 8, noise_share = 0.2;
constexpr double costly_gap = 100;  // the steps would cost more than leaps in double-double
constexpr double least_sweeps = 3;
constexpr double shortening = 0.4;  // of a way on which the series of the coefficients is too long
constexpr double least_gain = 1, brisk_gain = 3;  // in bits, of a sweep that is not yet down to the noise
constexpr double second_share = 0.9;              // so that the variants share no node
// The bits that the errors may exceed the tolerance by. They are mostly rounding, which the steps have too.
constexpr double allowed_bits = 4, allowed_share = 0.2;

/// From the characteristic polynomial about their mean, by Faddeev and LeVerrier.
template <class T>
class Eigenvalues {
 public:
  explicit Eigenvalues(Dense<T> a) : mean_(-shift(a, a.rows)), polynomial_(a.rows + 1) {
    polynomial_.back() = 1.0;
    Dense<T> power = a;
    for (int j = 2; j <= a.rows; ++j) polynomial_[a.rows - j] = shift(power = a * power, j);
  }

  std::vector<Complex> in_lane(int l) const {
    std::vector<Complex> values;
    for (const T& coefficient : polynomial_) values.push_back(coefficient.to_complex(l));
    values = quick_roots(std::move(values));
    for (Complex& value : values) value += mean_.to_complex(l);
    return values;
  }

 private:
  /// Adds -trace/divisor to the diagonal, and returns that.
  static T shift(Dense<T>& a, double divisor) {
    T amount;
    for (int i = 0; i < a.rows; ++i) amount += a(i, i) / -divisor;
    for (int i = 0; i < a.rows; ++i) a(i, i) += amount;
    return amount;
  }

  T mean_;
  std::vector<T> polynomial_;
};

/// NaN counts as infinite.
template <class Real>
double bits_of(Real size) {
  return size < std::numeric_limits<Real>::infinity() ? std::max(rough_log2(size), -1e9) : HUGE_VAL;
}

}  // namespace

template <class T>
WkbStep<T>::WkbStep(LocalCoefficients<T>& coefficients, const Batch<T>& batch, const T& from, const T& to,
                    const PerLane<T, double>& worths)
    : coefficients_(coefficients),
      batch_(batch),
      from_(from),
      to_(to),
      degree_(static_cast<int>(terms_per_bit * (static_cast<double>(batch.effort.bits) + phase_bits))),
      tolerance_(-static_cast<double>(batch.effort.bits)),
      allowed_(tolerance_ * (1 - allowed_share) + allowed_bits),
      end_(from) {
  for (int l = 0; l < T::width; ++l) lanes_[l] = {worths[l] > 0, worths[l]};
}

template <class T>
void WkbStep<T>::choose_graph(const Solutions<T>& solutions) {
  const Dense<T>& columns = solutions.columns;
  const int n = columns.rows, k = start_.k = columns.columns();
  // One lane's pivots serve all. Where they do not, the series of X ends soon.
  const auto leader = static_cast<int>(std::ranges::find_if(lanes_, &Lane::tries) - lanes_.begin());
  ColumnElimination<T> elimination;
  Dense<T> eliminated = columns, bottom(n - k, k);
  elimination(eliminated, n, k);
  std::vector<int>& order = start_.order;
  for (int c = 0; c < k; ++c)
    order.push_back(elimination.succeeded(leader) ? elimination.pivot_row(c, leader) : c);
  for (int i = 0; i < n; ++i) {
    if (std::ranges::count(order, i) == 0) order.push_back(i);
  }
  top_ = Dense<T>(k, k);
  for (int c = 0; c < k; ++c) {
    for (int i = 0; i < n; ++i) (i < k ? top_(i, c) : bottom(i - k, c)) = columns(order[i], c);
  }
  const Dense<T> x = bottom * inverse(top_);
  std::vector<Size<T>> sizes(n);
  columns.row_sizes(sizes);
  const Size<T> tiny = std::numeric_limits<float>::min();
  for (int e = 0; e < (n - k) * k; ++e) {
    start_.x.push_back(x(e / k, e % k));
    weights_.push_back(sizes[order[e % k]] / (sizes[order[k + e / k]] + tiny));
  }
}

template <class T>
void WkbStep<T>::fit_truncated_series() {
  for (bool fits = false; !fits;) {
    truncated_ = coefficients_.expand(from_, to_ - from_);
    const PerLane<T, Truncation>& truncations = *coefficients_.truncations();
    batch_.charge(truncations[0].work);
    fits = true;
    for (int l = 0; l < T::width; ++l) {
      Lane& own = lanes_[l];
      if (!own.tries || (truncations[l].terms > 0 && truncations[l].terms <= degree_)) continue;
      own.part *= shortening;
      own.worth *= shortening;
      own.tries = own.worth > least_sweeps * work_of_a_sweep();
      to_.set(l, from_.to_complex(l) + (to_ - from_).to_complex(l) * shortening);
      fits = fits && !own.tries;
    }
  }
}

template <class T>
Dense<T> WkbStep<T>::matrix(const T& s) {
  const auto n = static_cast<int>(start_.order.size());
  if (!truncated_.empty()) {
    // A new expansion would lose the branches of the roots.
    std::vector<T> powers{T(1.0)};
    while (std::ssize(powers) < degree_) powers.push_back(powers.back() * s);
    Dense<T> a(n, n);
    coefficients_.stencil().for_each([&](int i, int lag, int j, int index) {
      if (lag <= degree_) a(i, j) += truncated_[index] * powers[lag - 1];
    });
    return a;
  }
  const T length = to_ - from_;
  Dense<T> a = matrix_at(coefficients_, n, from_ + length * s);
  for (T& entry : a.entries) entry = entry * length;
  return a;
}

template <class T>
auto WkbStep<T>::gaps(const Graph<T>& graph, const Dense<T>& a) const -> PerLane<T, Gaps> {
  PerLane<T, Gaps> result;
  if (graph.x.empty()) return result;
  const auto [b, c] = graph.blocks(a);
  const Eigenvalues<T> own(b), rest(c);
  for (int l = 0; l < T::width; ++l) {
    if (!lanes_[l].tries) continue;
    const std::vector<Complex> others = rest.in_lane(l);
    for (const Complex mine : own.in_lane(l)) {
      for (const Complex other : others) {
        const double gap = std::sqrt(std::norm(other - mine));
        result[l].least = std::min(result[l].least, std::isfinite(gap) ? gap : 0);
        result[l].growth = std::max(result[l].growth, std::isfinite(gap) ? (other - mine).real() : HUGE_VAL);
      }
    }
  }
  return result;
}

template <class T>
double WkbStep<T>::share_within_tolerance(const SlowGraph<T>& slow, int l) const {
  double bits = 0;
  for (int m = degree_; m > degree_ - tail_terms; --m)
    bits = std::min(bits, (tolerance_ - bits_of(lane(slow.levels()[m], l))) / m);
  return std::exp2(bits) * (bits < 0 && batch_.variants[l] != Variant::first ? second_share : 1);
}

template <class T>
double WkbStep<T>::work_of_a_sweep() const {
  const int entries = static_cast<int>(start_.x.size()), n = static_cast<int>(start_.order.size());
  return degree_ *
         (start_.k * (coefficients_.stencil().size() + entries * degree_ / 2.0) + entries * (entries + n));
}

template <class T>
bool WkbStep<T>::judge_sweep(const SlowGraph<T>& slow, int l) {
  Lane& own = lanes_[l];
  own.share = share_within_tolerance(slow, l);
  decltype(lane(slow.changes()[0], l)) change = 0;
  for (int m = degree_; m >= 0; --m) change = change * own.share + lane(slow.changes()[m], l);
  const double gain = own.error - bits_of(change), gap = own.share * own.first.least / degree_;
  // The gains of a divergent series dwindle slowly.
  const bool is_noise = gap > ample_gap || std::max(own.gains[0], own.gains[1]) > brisk_gain;
  const bool is_telling = slow.sweeps() > 2, stalls = is_telling && !(gain > least_gain);
  own.error = bits_of(change);
  if (is_telling) own.gains = {gain, own.gains[0]};
  // The next sweep would gain about as much again.
  if (is_telling && !stalls && own.error - gain / 2 < tolerance_) own.error -= gain / 2;
  const bool ends = stalls || (slow.sweeps() > 1 && own.error < tolerance_);

  const double noise = -noise_share * static_cast<double>(batch_.effort.precision());
  const bool is_spoilt = ends && !(own.error < (is_noise ? noise : allowed_));
  const double to_come = is_telling ? (own.error - tolerance_) / gain : least_sweeps - slow.sweeps();
  const bool pays = ends || to_come * work_of_a_sweep() < own.share * own.worth;
  const bool is_apart = slow.sweeps() > 1 && own.mismatch > std::max(allowed_, own.error + 1);
  own.tries = gap > least_gap && pays && !is_spoilt && !is_apart;
  // A standing wave is near no slow graph, and its sweeps do not converge at all.
  own.is_drowned = is_spoilt && own.error < -brisk_gain && gap > costly_gap &&
                   batch_.effort.precision() == Effort::double_bits;
  return own.tries && !ends;
}

template <class T>
void WkbStep<T>::converge(SlowGraph<T>& slow) {
  Size<T> moves{};
  for (int l = 0; l < T::width; ++l) set_lane(moves, l, lanes_[l].tries ? 1 : 0);
  for (int last = degree_; sum_of_lanes(moves) > 0;) {
    slow.sweep(moves, last);
    batch_.charge(work_of_a_sweep() * last / degree_);
    const Size<T> mismatch = slow.mismatch();
    int unsettled = 0;
    for (int l = 0; l < T::width; ++l) {
      if (lane(moves, l) == 0) continue;
      lanes_[l].mismatch = bits_of(lane(mismatch, l));
      if (!judge_sweep(slow, l)) {
        set_lane(moves, l, 0);
        continue;
      }
      const double fall = std::log2(lanes_[l].share);
      for (int m = unsettled; m <= last; ++m) {
        if (bits_of(lane(slow.changes()[m], l)) + m * fall > tolerance_) unsettled = m;
      }
    }
    last = std::min(degree_, unsettled + tail_terms);
  }
}

template <class T>
void WkbStep<T>::carry_errors(const SlowGraph<T>& slow, const T& s, Graph<T>& last) {
  if (last.x.empty()) return;
  const PerLane<T, Gaps> middle = gaps(slow.at(s * 0.5), matrix(s * 0.5)), end = gaps(last, matrix(s));
  Size<T> carried{};
  for (int l = 0; l < T::width; ++l) {
    if (!lanes_[l].tries) continue;
    // What comes in grows all the way, by Simpson's rule. The error of the polynomial enters anywhere.
    const double unit = lanes_[l].share / std::numbers::ln2, entering = lanes_[l].mismatch;
    const double whole = (lanes_[l].first.growth + 4 * middle[l].growth + end[l].growth) / 6 * unit;
    const double late = std::max({0.0, whole, middle[l].growth * unit / 2, end[l].growth * unit / 2});
    const double bits = std::max(entering + whole, std::min(lanes_[l].error, tolerance_ - 2) + late);
    lanes_[l].tries = std::max(entering, bits) < std::max(allowed_, lanes_[l].error);
    if (lanes_[l].tries) set_lane(carried, l, wide::exp2(static_cast<decltype(lane(carried, l))>(bits)));
  }
  for (size_t e = 0; e < last.x.size(); ++e) {
    T phase;
    for (int l = 0; l < T::width; ++l) {
      const double angle = static_cast<double>(e + 1) * (batch_.variants[l] == Variant::first ? 0.9 : 3.7);
      phase.set(l, std::polar(0.7 / static_cast<double>(last.x.size()), angle));
    }
    last.x[e] += phase.scaled(carried / weights_[e]);
  }
}

template <class T>
PerLane<T, double> WkbStep<T>::operator()(Solutions<T>& solutions) {
  const int n = solutions.columns.rows, k = solutions.columns.columns();
  if (k * (n - k) > most_entries) return {};
  choose_graph(solutions);
  if (coefficients_.truncations() != nullptr) fit_truncated_series();
  const Dense<T> a = matrix(T());
  const PerLane<T, Gaps> first = gaps(start_, a);
  for (int l = 0; l < T::width; ++l) {
    lanes_[l].first = first[l];
    lanes_[l].tries = lanes_[l].tries && first[l].least > least_gap * degree_ &&
                      lanes_[l].worth > least_sweeps * work_of_a_sweep();
  }
  if (!any_tries()) return {};

  const T length = to_ - from_;
  SlowGraph<T> slow(start_, a, coefficients_.stencil(),
                    truncated_.empty() ? coefficients_.expand(from_, length) : truncated_, weights_, degree_);
  converge(slow);
  for (int l = 0; l < T::width; ++l) {
    if (lanes_[l].is_drowned) solutions.fail(l, "rounding drowns the solutions");
  }
  if (!any_tries()) return {};
  T end = to_;
  for (int l = 0; l < T::width; ++l) {
    if (lanes_[l].tries && lanes_[l].share < 1)
      end.set(l, from_.to_complex(l) + length.to_complex(l) * lanes_[l].share);
  }
  const T s = (end - from_) / length;
  Graph<T> last = slow.at(s);
  carry_errors(slow, s, last);

  Dense<T> w(n, k);
  for (int c = 0; c < k; ++c) w(last.order[c], c) = 1.0;
  for (int e = 0; e < (n - k) * k; ++e) w(last.order[k + e / k], e % k) = last.x[e];
  Solutions<T> moved = solutions;
  moved.columns = w * top_;
  moved.log_factor += slow.integral(s);
  ColumnElimination<T> elimination;
  moved.renormalise(elimination);
  PerLane<T, double> shares{};
  for (int l = 0; l < T::width; ++l) {
    if (!lanes_[l].tries || !elimination.succeeded(l)) continue;
    shares[l] = lanes_[l].part * lanes_[l].share;
    solutions.take(l, moved);
    end_.take(l, end);
  }
  return shares;
}

#define QNMASYM_INSTANTIATE(T) template class WkbStep<T>;
QNMASYM_FOR_EACH_NUMBER(QNMASYM_INSTANTIATE)
#undef QNMASYM_INSTANTIATE

}  // namespace qnmasym::inline ode
