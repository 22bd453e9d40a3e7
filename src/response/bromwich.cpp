#include "response/bromwich.h"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "ode/error_function.h"
#include "support/errors.h"

namespace qnmasym::inline response {
namespace {

using std::numbers::pi;

constexpr long most_frequencies = 500'000;
constexpr long summing_bits = 30;  // for the powers of a phase

}  // namespace

BromwichLine::BromwichLine(const Medium& medium, std::array<double, 2> window, const Shape& shape,
                           int threads)
    : problem_(medium, window), shape_(shape), threads_(threads) {
  constexpr int kept_bits = 20;
  const int exponent = std::ilogb(2 * pi / shape.period) - kept_bits;
  spacing_ = std::ldexp(std::floor(std::ldexp(2 * pi / shape.period, -exponent)), exponent);
}

std::vector<Detail> BromwichLine::start() {
  constexpr double share = 1.0 / 16;
  std::vector<Detail> details;
  extend(1, &details);
  floor_ += share * Effort{shape_.bits}.tolerance() * std::ranges::max(values_[0][0], {}, &Big::size).size();
  return details;
}

void BromwichLine::extend(long count, std::vector<Detail>* details) {
  if (count > most_frequencies) {
    throw ComputeError(
        fmt::format("the run spans too many periods of its highest frequency, {:.3g}; take smoother data, "
                    "fewer digits or earlier times",
                    spacing_ * static_cast<double>(count)));
  }
  for (const int half : {0, 1}) {
    std::vector<std::vector<Big>>& values = values_.at(half);
    if (half == 1 && shape_.is_real) break;
    if (half == 1 && values.empty()) values.emplace_back(values_[0][0].size());  // 0 counts once
    std::vector<Probe> probes;
    for (auto k = std::ssize(values); k < count; ++k) {
      const Complex omega((1 - 2 * half) * spacing_ * static_cast<double>(k), shape_.height);
      probes.push_back({omega, omega, shape_.bits, shape_.variant});
    }
    std::vector<Outcome> outcomes = problem_.solve(probes, threads_, {floor_, details}, steps_);
    for (size_t k = 0; k < outcomes.size(); ++k) {
      Outcome& outcome = outcomes[k];
      for (const std::string& failure : outcome.failures)
        outcome.failure = outcome.failure.empty() ? failure : outcome.failure;
      if (!outcome.failure.empty())
        throw ComputeError(
            fmt::format("at the frequency {}, {}", short_text(probes[k].from), outcome.failure));
      magnitude_ +=
          std::ranges::max(outcome.values, {}, &Big::size).size() * spacing_ / (shape_.is_real ? pi : 2 * pi);
      values.push_back(std::move(outcome.values));
    }
  }
}

/// The lanes hold times.
template <class T>
void BromwichLine::add_sums(std::span<const Big> weights, std::span<const Ball> times, int sign,
                            Signal& signal) const {
  const std::vector<std::vector<Big>>& values = values_.at(sign > 0 ? 0 : 1);
  const Big unit = from_size(std::max(magnitude_, std::numeric_limits<Wide>::min())), scale = inverse(unit);
  std::vector<T> phases((times.size() + T::width - 1) / T::width), terms;
  for (size_t k = 0; k < times.size(); ++k)
    phases[k / T::width].set(k % T::width, exp(times[k] * Complex(0, -sign * spacing_)));
  for (size_t reading = 0; reading < values[0].size(); ++reading) {
    terms.clear();
    for (size_t k = 0; k < weights.size(); ++k)
      terms.emplace_back((values[k][reading] * weights[k] * scale).to_ball());
    for (size_t group = 0; group < phases.size(); ++group) {
      const T sum = horner(std::span<const T>(terms), phases[group]);
      for (size_t k = group * T::width; k < std::min((group + 1) * T::width, times.size()); ++k)
        signal[k][reading] += Big(sum.to_ball(k % T::width)) * unit;
    }
  }
}

Signal BromwichLine::signal(const Filter& filter, std::span<const Ball> times) {
  const auto count = static_cast<long>(std::min(filter.end() / spacing_ + 1, 1e15));
  extend(count, nullptr);
  const Effort effort{shape_.bits + summing_bits};
  const Precision precision(effort.precision());
  std::vector<Big> weights(count, 1.0);
  for (long k = 0; k < count; ++k) {
    const double omega = spacing_ * static_cast<double>(k);
    if (omega > filter.flat)
      weights[k] = ldexp(Big(1.0) - error_function((Big(omega) - filter.centre()) / filter.width), -1);
  }
  if (shape_.is_real) weights[0] = 0.5;
  Signal signal(times.size(), std::vector<Big>(values_[0][0].size()));
  with_number_type(effort, [&]<class T>(std::type_identity<T>) {
    add_sums<T>(weights, times, 1, signal);
    if (!shape_.is_real) add_sums<T>(weights, times, -1, signal);
  });
  Ball factor;
  acb_const_pi(factor.get(), Precision::bits());
  factor = Ball(shape_.is_real ? spacing_ : spacing_ / 2) / factor;
  for (size_t k = 0; k < times.size(); ++k) {
    const Big growth(exp(times[k] * shape_.height) * factor);
    for (Big& value : signal[k]) {
      value = value * growth;
      if (shape_.is_real) arb_zero(acb_imagref(value.get()));
    }
  }
  return signal;
}

}  // namespace qnmasym::inline response
