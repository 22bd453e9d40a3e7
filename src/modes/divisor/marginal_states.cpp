#include "modes/divisor/marginal_states.h"

#include <numbers>

namespace qnmasym::inline modes {
namespace {

constexpr long slope_bits = 10;

/// The power of the distance that the sine follows from each of `count` distances to the next. They end where
/// it has no value.
std::vector<double> sine_powers(const Determinant& determinant, Complex point, double first, int stride,
                                int count, int threads) {
  std::vector<Probe> probes;
  for (int k = 0; k <= count; ++k) {
    const Complex omega = point + aside * std::ldexp(first, -stride * k);
    probes.push_back({omega, omega, slope_bits});
  }
  const FunctionOfProbes sine(
      [&](std::span<const Probe> some) { return determinant.sine_values(some, threads); });
  const std::vector<Measurement> values = measure(sine, probes, std::vector<long>(probes.size(), slope_bits));
  std::vector<double> powers;
  for (int k = 0; k < count && values[k].failure == nullptr && values[k + 1].failure == nullptr; ++k)
    powers.push_back((quick_log(values[k].value) - quick_log(values[k + 1].value)).real() /
                     (stride * std::numbers::ln2));
  return powers;
}

}  // namespace

double radius_without_zeros(const Determinant& determinant, Complex point, double radius, double least,
                            int threads) {
  constexpr double constant_to = 0.02, telling_change = 0.05;
  constexpr int stride = 8;  // octaves between two distances
  const int count = std::ilogb(radius / least) / stride;
  if (count < 1) return radius;
  // Values are cheaper farther out, where a marginal state shows as well.
  const std::vector<double> first =
      sine_powers(determinant, point, std::ldexp(radius, stride + stride / 2), stride / 2, 1, threads);
  if (first.empty() || std::abs(first[0]) < constant_to) return radius;
  const std::vector<double> powers =
      sine_powers(determinant, point, std::ldexp(radius, stride), stride, count + 1, threads);
  // A zero lowers the power from one stride to the next.
  int passed = 0;
  for (int k = 1; k < std::ssize(powers); ++k) {
    if (powers[k - 1] - powers[k] > telling_change) passed = k;
  }
  return std::ldexp(radius, -stride * passed);
}

}  // namespace qnmasym::inline modes
