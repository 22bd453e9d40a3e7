#include "modes/runaway.h"

#include <numbers>

namespace qnmasym::inline modes {
namespace {

constexpr double widest_share = 0.05;                     // of the scale
constexpr double usual_phase = 300, highest_phase = 1e5;  // out to a moving singular point
constexpr Complex aside(0.6, 0.8);

/// The number of wavelengths, or e-foldings, out to the farthest singular point that moves.
double phase_to_poles(const Determinant& determinant, Complex omega) {
  const NumericProblem& problem = determinant.problem();
  const Arguments arguments = determinant.arguments_at({omega, omega});
  double phase = 0;
  for (const int side : {0, 1}) {
    const BoundaryAlgebra& algebra = problem.symbolic->sides[side];
    const KeptPtr kept = algebra.irregular ? problem.selections[side].at(arguments, omega) : nullptr;
    if (!kept) continue;
    for (const Complex pole : determinant.connection().side(side).moving_poles(arguments)) {
      phase = std::max(phase, std::abs(pole) * rate_at(algebra, kept->set, std::abs(pole)));
    }
  }
  return phase;
}

/// Where the coefficients are not rational, a moving singular point is not followed all the way into a
/// boundary. This is how far to keep off a frequency at which it gets there; 0 at any other.
double analytic_runaway(const Determinant& determinant, Complex point) {
  constexpr double share = 1e-3;  // of the scale
  const NumericProblem& problem = determinant.problem();
  const double radius = share * std::max(determinant.scale(), std::abs(point)),
               length = problem.layout.length;
  const Complex beside = point + aside * radius;
  const auto is_met = [&](const BoundaryAlgebra& side) {
    const AnalyticSource* source = side.segments[0].analytic();
    return source != nullptr &&
           source->meets_boundary(problem.evaluate, determinant.arguments_at({point, beside}),
                                  determinant.arguments_at({beside, beside}),
                                  side.coordinate.inverted ? 1 / length : length);
  };
  return std::ranges::any_of(problem.symbolic->sides, is_met) ? radius : 0;
}

enum class Rim : std::uint8_t { clear, holds_a_zero, rough };

/// The order at the centre is unknown, but adds only a constant to omega D'/D on a circle round it. A zero at
/// the distance d adds (d/omega)^k for each k > 0.
Rim rim_of(const Determinant& determinant, const Place& centre, double radius, int threads) {
  constexpr int points = 2 * lane_count, moments = 3;
  constexpr long bits = 20;
  constexpr double noise = 1e-4, smooth_to = 1.5;
  const auto direction = [](int k) { return std::polar(1.0, 2 * std::numbers::pi * k / points); };
  std::vector<Probe> probes;
  for (int k = 0; k < points; ++k) {
    const Complex omega = centre.z + radius * aside * direction(k);
    probes.push_back({omega, centre.from == centre.z ? omega : centre.from, bits});
  }
  const FunctionOfProbes function(
      [&](std::span<const Probe> some) { return determinant.plain_values(some, threads); });
  const std::vector<Measurement> values = measure(function, probes, std::vector<long>(points, bits));
  if (std::ranges::any_of(values, [](const Value& v) { return v.failure != nullptr; })) return Rim::rough;
  const auto log_at = [&](int k) { return quick_log(values[k % points].value); };
  std::array<Complex, moments> sums{};
  for (int k = 0; k < points; ++k) {
    const Complex bend = wrapped(log_at(k + 2) - 2.0 * log_at(k + 1) + log_at(k));
    if (std::abs(bend) > smooth_to) return Rim::rough;
    for (int m = 0; m < moments; ++m) sums[m] += bend * direction((m + 1) * k);
  }
  return std::ranges::all_of(sums, [](Complex sum) { return std::abs(sum) < noise; }) ? Rim::clear
                                                                                      : Rim::holds_a_zero;
}

}  // namespace

double runaway_radius(const Determinant& determinant, Complex point, double least) {
  if (determinant.problem().symbolic->moving_divisors.empty()) return least;
  const double widest = widest_share * determinant.scale();
  const double bearable = std::max(usual_phase, 4 * phase_to_poles(determinant, point + aside * widest));
  double radius = std::max(least, analytic_runaway(determinant, point));
  while (radius < widest && phase_to_poles(determinant, point + aside * radius) > bearable) radius *= 2;
  return radius;
}

RunawayHole cleared_of_zeros(const Determinant& determinant, const Place& centre, double radius,
                             int threads) {
  constexpr double corner = 1.42, shrinking = 4.3;
  constexpr int most_tries = 5;
  const double least = analytic_runaway(determinant, centre.z);
  bool shows_a_zero = false;
  double smaller = radius;
  for (int tries = 0; tries < most_tries && smaller >= least; ++tries, smaller /= shrinking) {
    if (tries > 0 && phase_to_poles(determinant, centre.z + aside * smaller) > highest_phase) break;
    const Rim rim = rim_of(determinant, centre, corner * smaller, threads);
    if (rim == Rim::clear) return {smaller, false};
    shows_a_zero = rim == Rim::holds_a_zero;
  }
  // A rim that stays rough goes round an essential singularity.
  return {radius, shows_a_zero};
}

}  // namespace qnmasym::inline modes
