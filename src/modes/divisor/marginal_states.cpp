#include "modes/divisor/marginal_states.h"

#include <numbers>

#include "modes/determinant/batching.h"
#include "modes/determinant/kept_columns.h"

namespace qnmasym::inline modes {
namespace {

constexpr long slope_bits = 10;

Big volume_of(Dense<Big> columns) { return Solutions<Big>{std::move(columns)}.determinant()[0]; }

/// The determinant of both sides over those of each with fixed columns. A gauge that is singular at the
/// branch point turns all solutions parallel there, so the components are those of one combination of the
/// unknowns.
Value sine_of(const std::array<Dense<Big>, 2>& sides, const Dense<Big>& to_combination) {
  const int n = to_combination.rows;
  Dense<Big> both(n, 0);
  Big volumes = 1.0;
  for (const Dense<Big>& side : sides) {
    Dense<Big> own = to_combination * side;
    std::ranges::copy(own.entries, std::back_inserter(both.entries));
    std::ranges::copy(generic_columns<Big>(n, n - side.columns()).entries, std::back_inserter(own.entries));
    volumes = volumes * volume_of(std::move(own));
  }
  return {volume_of(std::move(both)) / volumes};
}

std::vector<Value> sine_values(const Determinant& determinant, std::span<const Probe> probes, int threads) {
  const NumericProblem& problem = determinant.problem();
  const std::vector<KeptColumns> first = kept_columns(determinant, 0, probes, threads),
                                 second = kept_columns(determinant, 1, probes, threads);
  std::vector<Value> values(probes.size());
  LocalWaves waves(*problem.symbolic, problem.evaluate, problem.usual);
  for (size_t k = 0; k < probes.size(); ++k) {
    values[k].failure = first[k].failure != nullptr ? first[k].failure : second[k].failure;
    if (values[k].failure != nullptr) continue;
    const Precision precision(2 * Effort{probes[k].bits}.precision());
    const auto rows =
        waves.to_combination({problem.layout.match, problem.layout.length}, probes[k].z.to_complex());
    values[k] =
        rows ? sine_of({first[k].columns, second[k].columns}, *rows) : Value{{}, "the matrix is infinite"};
  }
  return values;
}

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
      [&](std::span<const Probe> some) { return sine_values(determinant, some, threads); });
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
