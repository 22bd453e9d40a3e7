#include "roots/function.h"

#include <numbers>
#include <numeric>
#include <tuple>

#include "numeric/numbers.h"

namespace qnmasym::inline roots {
namespace {

constexpr long most_extra_bits = 3000;  // a value that needs more is taken to be zero
constexpr int most_failures = 4;        // evaluations that give no value at all, at ever more bits
constexpr long idle_bits = 160;         // more of them, without a gain, show a noise that is not rounding
constexpr long guard_bits = 4;
constexpr long chance_bits = 3;  // two wrong values can share this many

}  // namespace

long agreement(const Value& a, const Value& b, long bits) {
  if (a.failure != nullptr || b.failure != nullptr || a.value.is_zero()) return 0;
  const Precision precision(64);
  const Big difference = a.value - b.value;
  if (difference.is_zero()) return bits;
  const double right = (quick_log(a.value).real() - quick_log(difference).real()) / std::numbers::ln2;
  if (std::isnan(right)) return 0;
  return std::lround(std::clamp(std::floor(right), 0.0, static_cast<double>(bits)));
}

long raised_bits(long bits, long right, long wanted) {
  if (right > chance_bits) return bits - right + wanted + guard_bits;
  // The loss is unknown: try the top of the present arithmetic, or else twice as much. With no bits to spare
  // for cancellation, the steps would be several times as many.
  const long top = Effort{bits}.precision();
  if (top > bits + 5 * guard_bits) return top - 2 * guard_bits;
  const long doubled = Effort{2 * top - 2 * guard_bits}.precision();
  // Arb costs several times as much as the longest sum of doubles.
  return (top < Effort::fixed_bits ? std::min(doubled, Effort::fixed_bits) : doubled) - 2 * guard_bits;
}

std::vector<Measurement> measure(const AnalyticFunction& function, std::span<const Probe> probes,
                                 std::vector<long> losses, Variant other) {
  std::vector<Measurement> results(probes.size());
  std::vector<int> open(probes.size()), failures(probes.size());
  std::vector<long> best(probes.size()), bits_of_best(probes.size());
  std::iota(open.begin(), open.end(), 0);
  for (const int k : open) results[k].bits = probes[k].bits + losses[k] + guard_bits;
  while (!open.empty()) {
    std::vector<Probe> pairs;
    for (const int k : open) {
      pairs.push_back({probes[k].z, probes[k].from, results[k].bits, Variant::first});
      pairs.push_back({probes[k].z, probes[k].from, results[k].bits, other});
    }
    std::vector<Value> values = function.evaluate(pairs);
    std::vector<int> again;
    for (size_t j = 0; j < open.size(); ++j) {
      const int k = open[j];
      Value &a = values[2 * j], &b = values[2 * j + 1];
      Measurement& result = results[k];
      const long right = agreement(a, b, result.bits);
      result.cost += a.cost + b.cost;
      result.loss = result.bits - right;
      result.failure = a.failure != nullptr ? a.failure : b.failure;
      result.value = std::move(a.value);
      if (right >= probes[k].bits) continue;
      const bool failed = result.failure != nullptr;
      if (!failed) result.failure = "it vanishes, or cancellation leaves no digit";
      // Doubles may have underflowed.
      result.is_nil =
          !failed && result.value.is_zero() && b.value.is_zero() && result.bits > Effort::fixed_bits;
      if (result.is_nil) continue;
      const bool is_idle = right > 4 * chance_bits && right <= best[k] + chance_bits;
      if (is_idle && result.bits > bits_of_best[k] + idle_bits) continue;
      if (!is_idle) std::tie(best[k], bits_of_best[k]) = std::pair(right, result.bits);
      result.bits =
          std::max(raised_bits(result.bits, right, probes[k].bits), 2 * result.bits - bits_of_best[k]);
      failures[k] += failed ? 1 : 0;
      if (failures[k] < most_failures && result.bits <= probes[k].bits + losses[k] + most_extra_bits) {
        again.push_back(k);
      }
    }
    open = std::move(again);
  }
  return results;
}

Complex wrapped(Complex difference) {
  constexpr double turn = 2 * std::numbers::pi;
  return {difference.real(), difference.imag() - turn * std::nearbyint(difference.imag() / turn)};
}

}  // namespace qnmasym::inline roots
