#include "table/orthogonal_fit.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>

namespace qnmasym::inline table {
namespace {

using wide::log;
using wide::sqrt;

/// Neighbouring residuals of noise are uncorrelated; those of a missed feature are alike.
constexpr Wide noise_correlation = 0.4;
/// Noise is spread over the rows: its largest value is within this factor of its root mean square. Among few
/// rows the factor is a share of sqrt(rows), which is that of a single spike.
constexpr Wide noise_peak = 7, share_of_spike = 0.7;
/// Nor do its squares differ by more than this between the quarters of the rows, if each has enough to tell.
constexpr Wide uneven_squares = 50;
constexpr size_t telling_rows = 48;

Ball to_ball(const Ball& value) { return value.midpoint(); }

/// Exactly, as the sum of two doubles.
Ball to_ball(Wide value) {
  const Precision precision(128);
  int exponent = 0;
  const Wide fraction = wide::frexp(value, &exponent);
  const auto head = static_cast<double>(fraction);
  return ldexp(Ball(head) + Ball(static_cast<double>(fraction - head)), exponent).midpoint();
}

Wide rounded(Wide value) { return value; }
Wide rounded(const Ball& value) { return arf_sgn(arb_midref(acb_realref(value.get()))) * value.size(); }

/// Radii would grow through the recurrence until they spoilt a division.
Wide settled(Wide value) { return value; }
Ball settled(const Ball& value) { return value.midpoint(); }

template <class Real>
Real real_from(Wide value) {
  if constexpr (std::is_same_v<Real, Ball>) {
    return to_ball(value);
  } else {
    return value;
  }
}

template <class Real>
Real mapped(ArgumentMap map, const Real& x) {
  if (map == ArgumentMap::identity) return x;
  if (map == ArgumentMap::square) return x * x;
  return map == ArgumentMap::logarithm ? log(x) : Real(1.0) / x;
}

template <class Real>
Real dot(const std::vector<Real>& u, const std::vector<Real>& v, size_t length) {
  Real sum{};
  for (size_t i = 0; i < length; ++i) sum += u[i] * v[i];
  return settled(sum);
}

}  // namespace

template <class Real>
OrthogonalFit<Real>::OrthogonalFit(const FitData& data, const FitChoice& choice,
                                   const std::vector<Wide>& scales)
    : rows_(scales.size()) {
  const std::vector<FitRow>& rows = data.rows;
  const Wide low = mapped(choice.map, rows[choice.window.first].x);
  const Wide high = mapped(choice.map, rows[choice.window.last].x);
  frame_ = {data.position(choice.core.first),      data.position(choice.core.last),       choice.map,
            static_cast<double>((low + high) / 2), static_cast<double>(2 / (high - low)), {}};
  const auto add_point = [&](const Real& image, Wide scale) {
    t_.push_back(settled((image - Real(frame_.centre)) * Real(frame_.scale)));
    current_.push_back(real_from<Real>(1 / scale));
  };
  for (size_t i = 0; i < rows_; ++i) {
    const size_t row = choice.row(i);
    if constexpr (std::is_same_v<Real, Ball>) {
      add_point(mapped(choice.map, Ball(data.position(row)).midpoint()), scales[i]);
      residual_.push_back(data.precise_value(row) * current_.back());
    } else {
      add_point(mapped(choice.map, rows[row].x), scales[i]);
      residual_.push_back(rows[row].y * current_.back());
    }
    usable_ = usable_ && std::isfinite(frame_.scale) && (i == 0 || rounded(t_[i] - t_[i - 1]) >= 0);
  }
  const auto add_probe = [&](Wide x, Wide scale) {
    add_point(real_from<Real>(mapped(choice.map, x)), scale);
  };
  for (size_t i = 0; i + 1 < rows_; ++i) {
    if (choice.row(i) >= choice.core.first && choice.row(i) < choice.core.last)
      add_probe((rows[choice.row(i)].x + rows[choice.row(i + 1)].x) / 2, std::max(scales[i], scales[i + 1]));
  }
  if (choice.core.first == 0 && data.low < rows.front().x) add_probe(data.low, scales.front());
  if (choice.core.last + 1 == rows.size() && data.high > rows.back().x) add_probe(data.high, scales.back());
  previous_.resize(t_.size());
}

/// Leaves the next polynomial in `current_`, not yet normalised.
template <class Real>
void OrthogonalFit<Real>::advance() {
  for (size_t i = 0; i < t_.size(); ++i) previous_[i] = t_[i] * current_[i] - b_.back() * previous_[i];
  a_.push_back(dot(previous_, current_, rows_));
  for (size_t i = 0; i < t_.size(); ++i) previous_[i] = previous_[i] - a_.back() * current_[i];
  std::swap(previous_, current_);
}

template <class Real>
TermSummary OrthogonalFit<Real>::add_term() {
  if (!b_.empty()) advance();
  b_.push_back(settled(sqrt(dot(current_, current_, rows_))));
  if (!(rounded(b_.back()) > 0)) return {.size_between_rows = wide::infinity};
  const Real inverse = settled(Real(1.0) / b_.back());
  for (Real& value : current_) value = settled(value * inverse);
  c_.push_back(dot(residual_, current_, rows_));
  for (size_t i = 0; i < rows_; ++i) residual_[i] = residual_[i] - c_.back() * current_[i];

  TermSummary summary{wide::abs(rounded(c_.back()))};
  for (size_t i = rows_; i < t_.size(); ++i) {
    summary.size_between_rows = std::max(summary.size_between_rows, wide::abs(rounded(current_[i])));
  }
  summarise_residual(summary);
  return summary;
}

template <class Real>
void OrthogonalFit<Real>::summarise_residual(TermSummary& summary) const {
  Wide squares = 0, neighbours = 0, last = 0, largest = 0;
  std::array<Wide, 4> quarters{};
  for (size_t i = 0; i < rows_; ++i) {
    const Wide value = rounded(residual_[i]);
    quarters[4 * i / rows_] += value * value + 1;  // what is under the rounding is no unevenness
    largest = std::max(largest, wide::abs(value));
    squares += value * value;
    neighbours += value * std::exchange(last, value);
  }
  summary.largest_residual = largest;
  summary.residual_is_spread =
      (rows_ < telling_rows || std::ranges::max(quarters) <= uneven_squares * std::ranges::min(quarters)) &&
      largest <= std::min(noise_peak * wide::sqrt(squares / rows_), share_of_spike * wide::sqrt(squares));
  summary.residual_is_noise = summary.residual_is_spread && neighbours <= noise_correlation * squares;
}

/// Runs the recurrence on Chebyshev coefficients, where t T_j = (T_(j+1) + T_|j-1|)/2.
template <class Real>
std::vector<ChebyshevPiece> OrthogonalFit<Real>::pieces(const std::vector<std::vector<Wide>>& changes) const {
  const size_t terms = changes.front().size();
  std::vector<std::vector<Real>> sums(changes.size(), std::vector<Real>(terms));
  std::vector<Real> current(terms + 1), previous(terms + 1);
  current[0] = Real(1.0) / b_[0];
  for (size_t k = 0; k < terms; ++k) {
    for (size_t n = 0; n < changes.size(); ++n) {
      const Real coefficient = c_[k] + real_from<Real>(changes[n][k]);
      for (size_t j = 0; j <= k; ++j) sums[n][j] += coefficient * current[j];
    }
    if (k + 1 == terms) break;
    for (size_t j = 0; j <= k; ++j) previous[j] = -(a_[k] * current[j] + b_[k] * previous[j]);
    for (size_t j = 0; j <= k; ++j) {
      const Real half = current[j] * Real(0.5);
      previous[j + 1] += half;
      previous[j == 0 ? 1 : j - 1] += half;
    }
    for (size_t j = 0; j <= k + 1; ++j) previous[j] = settled(previous[j] / b_[k + 1]);
    std::swap(previous, current);
  }
  std::vector<ChebyshevPiece> result(changes.size(), frame_);
  for (size_t n = 0; n < changes.size(); ++n) {
    for (const Real& sum : sums[n]) result[n].coefficients.push_back(to_ball(sum));
  }
  return result;
}

template class OrthogonalFit<Wide>;
template class OrthogonalFit<Ball>;

}  // namespace qnmasym::inline table
