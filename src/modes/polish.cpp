#include "modes/polish.h"

#include <array>

#include "support/errors.h"

namespace qnmasym {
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
  double previous = unit;
  for (int iteration = 1; iteration <= most_iterations; ++iteration) {
    Complex step = muller_step(last);
    if (!std::isfinite(std::abs(step))) return std::nullopt;
    if (std::abs(step) > reach / 2) step *= reach / 2 / std::abs(step);
    const Complex next = last[2].omega + step;
    if (std::abs(next - guess) > reach) return std::nullopt;
    if (std::abs(step) < 0x1p-21 * unit && previous < 0x1p-8 * unit) return Zero{next, loss};
    previous = std::abs(step);
    // A multiple zero, or a journey into a harder region, needs more bits.
    if (iteration % 8 == 0) {
      if (iteration > 8 && previous > 0x1p-8 * unit) break;
      effort.bits += 20;
      loss += 4;
      for (Sample& old : last) old = sample(old.omega);
    }
    last = {last[1], last[2], sample(next)};
    // Rounding can make the determinant exactly zero, but only at a zero.
    if (std::isinf(last[2].log_value.real()) && previous < 0x1p-12 * unit) return Zero{next, loss};
  }
  return std::nullopt;
}

}  // namespace qnmasym
