#include "modes/polish.h"

#include <array>

#include "support/errors.h"

namespace qnmasym::inline modes {
namespace {

constexpr long wanted_bits = 30;
constexpr int most_iterations = 40;

struct Sample {
  Complex omega, log_value;
};

/// From the last sample to the nearer zero of the parabola through all three.
Complex muller_step(const std::array<Sample, 3>& s) {
  const Complex f0 = std::exp(s[0].log_value - s[2].log_value),
                f1 = std::exp(s[1].log_value - s[2].log_value);
  const Complex near = s[2].omega - s[1].omega, far = s[2].omega - s[0].omega;
  const Complex slope = (1.0 - f1) / near, older_slope = (f1 - f0) / (s[1].omega - s[0].omega);
  const Complex curvature = (slope - older_slope) / far, b = slope + curvature * near;
  const Complex root = std::sqrt(b * b - 4.0 * curvature);
  return -2.0 / (std::norm(b + root) >= std::norm(b - root) ? b + root : b - root);
}

}  // namespace

std::optional<Zero> polish(const Determinant& determinant, const Deflation& deflation, const Guess& start) {
  const Complex guess = start.omega;
  const double reach = start.reach;
  const auto reduced = [&](Complex omega, const Big& value) {
    return Sample{omega, quick_log(value) - deflation.log(omega) - start.drift * (omega - guess)};
  };
  const double unit = std::min(reach, determinant.scale_at(guess));
  const Complex offset = Complex(0.8, 0.6) * (unit / 32);
  const long closeness = std::lround(std::log2(determinant.scale() / std::abs(offset)));
  Determinant::Measured first;
  try {
    first = determinant.measure(guess + offset, wanted_bits - 8, start.loss + closeness);
  } catch (const ComputeError&) {
    return std::nullopt;
  }
  Effort effort = first.effort;
  long loss = std::max(0L, first.loss - closeness);
  const auto sample = [&](Complex omega) { return reduced(omega, determinant(omega, effort)); };
  std::array<Sample, 3> last{reduced(guess + offset, first.value),
                             sample(guess + offset * Complex(-0.5, 0.6)),
                             sample(guess + offset * Complex(0, -1e-3))};
  // Noise can stop the iteration anywhere. Beside a true zero, the values of the two variants at two points
  // are in the ratio of a whole power of their distances. Another zero at a like distance spoils that, so
  // each
  // further try goes nearer.
  int doubts = 0;
  const auto is_confirmed = [&](Complex omega) {
    const Complex near = offset * std::ldexp(1.0, -9 - 4 * doubts), ratio(1.3, 1.9);
    const Complex change =
        reduced(omega + near * ratio, determinant(omega + near * ratio, {effort.bits, 1})).log_value -
        sample(omega + near).log_value;
    const double order = std::round(change.real() / std::log(std::abs(ratio)));
    return order >= 1 && std::abs(wrapped(change - order * std::log(ratio))) < 0.03;
  };
  double previous = unit;
  for (int iteration = 1; iteration <= most_iterations; ++iteration) {
    // No value means that rounding gave exactly zero, or that the evaluation failed. The confirmation tells
    // which.
    Complex step = std::isinf(last[2].log_value.real()) && previous < 0x1p-12 * unit ? 0 : muller_step(last);
    if (!std::isfinite(std::abs(step))) return std::nullopt;
    if (std::abs(step) > reach / 2) step *= reach / 2 / std::abs(step);
    const Complex next = last[2].omega + step;
    if (std::abs(next - guess) > reach) return std::nullopt;
    const bool settled = std::abs(step) < 0x1p-21 * unit && previous < 0x1p-8 * unit;
    if (settled && is_confirmed(next)) return Zero{next, loss};
    if (step == 0.0 || (settled && ++doubts > 3)) break;
    previous = std::abs(step);
    // A multiple zero, or a journey into a harder region, needs more bits.
    if (settled || iteration % 8 == 0) {
      if (iteration > 8 && previous > 0x1p-8 * unit) break;
      effort.bits += 20;
      loss += settled ? 12 : 4;
      if (settled)
        std::tie(last[1].omega, last[2].omega) = std::pair(next + offset * std::ldexp(1.0, -4 - 4 * doubts),
                                                           next - offset * std::ldexp(1.0, -4 - 4 * doubts));
      for (Sample& old : last) old = sample(old.omega);
    }
    last = {last[1], last[2], sample(next)};
  }
  return std::nullopt;
}

}  // namespace qnmasym::inline modes
