#include "modes/divisor/runaway.h"

#include <numbers>

namespace qnmasym::inline modes {
namespace {

constexpr double widest_share = 0.05;                     // of the scale
constexpr double usual_phase = 300, highest_phase = 1e5;  // out to a moving singular point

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
  const double radius = share * std::max(determinant.scale(), std::abs(point));
  const Complex beside = point + aside * radius;
  const auto is_lost = [&](int side) {
    return determinant.connection().side(side).planner().loses_moving_point(
        determinant.arguments_at({point, beside}), determinant.arguments_at({beside, beside}));
  };
  return is_lost(0) || is_lost(1) ? radius : 0;
}

/// What the values on a circle show. Neither, if they are rough.
struct Rim {
  std::optional<long> order{};  // at the centre, if no zero lies beside it
  bool holds_a_zero = false;
};

/// The order at the centre is unknown, but adds only a constant to omega D'/D on a circle round it. A zero at
/// the distance d adds (d/omega)^k for each k > 0.
Rim rim_of(const FunctionOfProbes::Evaluate& evaluate, const Place& centre, double radius) {
  constexpr int points = 2 * lane_count, moments = 3;
  constexpr long bits = 20;
  constexpr double noise = 4e-5, smooth_to = 1.5, telling_ratio = 8;
  const auto direction = [](int k) { return std::polar(1.0, 2 * std::numbers::pi * k / points); };
  std::vector<Probe> probes;
  for (int k = 0; k < points; ++k) {
    const Complex omega = centre.z + radius * aside * direction(k);
    probes.push_back({omega, centre.from == centre.z ? omega : centre.from, bits});
  }
  const std::vector<Measurement> values =
      measure(FunctionOfProbes(evaluate), probes, std::vector<long>(points, bits));
  if (std::ranges::any_of(values, [](const Value& v) { return v.failure != nullptr; })) return {};
  const auto log_at = [&](int k) { return quick_log(values[k % points].value); };
  std::array<Complex, points> bends;
  double turns = 0;
  for (int k = 0; k < points; ++k) {
    bends[k] = wrapped(log_at(k + 2) - 2.0 * log_at(k + 1) + log_at(k));
    if (std::abs(bends[k]) > smooth_to) return {};
    turns += wrapped(log_at(k + 1) - log_at(k)).imag() / (2 * std::numbers::pi);
  }
  // The largest coefficient of omega^-m in log D, for three m.
  const auto largest_from = [&](int first) {
    double largest = 0;
    for (int m = first; m < first + moments; ++m) {
      Complex sum;
      for (int k = 0; k < points; ++k) sum += bends[k] * direction(m * k);
      largest = std::max(largest, std::abs(sum) / points / std::norm(direction(m) - 1.0));
    }
    return largest;
  };
  if (largest_from(1) < noise) return {std::lround(turns)};
  // Noise, or a zero just outside, shows at least as much in the high ones.
  return {{}, largest_from(1) > telling_ratio * largest_from(points / 2 - 1)};
}

/// Whether D has a higher order than the solutions of its two sides together.
bool vanishes_at(const Determinant& determinant, const Place& centre, double radius, long order,
                 int threads) {
  for (const int side : {0, 1}) {
    const Rim rim = rim_of(
        [&](std::span<const Probe> probes) {
          return determinant.side_values(side, Destination::match, probes, threads);
        },
        centre, radius);
    if (!rim.order) return false;
    order -= *rim.order;
  }
  return order > 0;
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
                             bool is_regular, int threads) {
  constexpr double corner = 1.42, shrinking = 4.3;
  constexpr int most_tries = 5;
  const double least = analytic_runaway(determinant, centre.z);
  bool shows_a_zero = false;
  double smaller = radius;
  for (int tries = 0; tries < most_tries && smaller >= least; ++tries, smaller /= shrinking) {
    if (tries > 0 && phase_to_poles(determinant, centre.z + aside * smaller) > highest_phase) break;
    const Rim rim =
        rim_of([&](std::span<const Probe> probes) { return determinant.plain_values(probes, threads); },
               centre, corner * smaller);
    if (rim.order)
      return {smaller, is_regular && vanishes_at(determinant, centre, corner * smaller, *rim.order, threads)};
    shows_a_zero = shows_a_zero || rim.holds_a_zero;
  }
  // A rim that stays rough goes round an essential singularity, and tells nothing.
  return {radius, shows_a_zero};
}

}  // namespace qnmasym::inline modes
