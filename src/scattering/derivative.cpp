#include "scattering/derivative.h"

#include <algorithm>
#include <array>

#include "modes/survey.h"
#include "support/errors.h"

namespace qnmasym::inline scattering {
namespace {

constexpr int rounds = 3, guard_digits = 3;
constexpr int finer_digits = 5;  // of the step, from one round to the next

/// The zero of a nearby problem that continues the mode. It has moved by about 10^-step_digits.
Mode moved(const ModeProblem& problem, Mode guess, int step_digits, int digits) {
  const double size = std::max(std::abs(guess.omega.to_complex()), problem.determinant().scale());
  guess.error = std::max(guess.error, size * std::pow(10.0L, -step_digits));
  const std::vector<Mode> found = refined_again(problem.determinant(), guess, digits);
  if (found.size() != 1 || found[0].multiplicity != 1) throw ComputeError("the mode splits");
  return found[0];
}

}  // namespace

ModeDerivative::ModeDerivative(const ModeProblem& problem, Shifted shifted, double size)
    : problem_(problem),
      shifted_(std::move(shifted)),
      decade_(size > 0 ? std::lround(std::log10(size)) : 0) {}

Estimate ModeDerivative::difference(const Mode& mode, int step_digits, int mode_digits) {
  const Rational step = Rational(10).pow(decade_ - step_digits);
  std::array<Ball, 5> omega;
  long double noise = 0;
  for (int k = -2; k <= 2; ++k) {
    const Rational shift = step * k;
    if (k != 0 && !problems_.contains(shift)) problems_.emplace(shift, shifted_(shift));
    const Mode there = moved(k == 0 ? problem_ : problems_.at(shift), mode, step_digits, mode_digits);
    omega.at(k + 2) = there.omega;
    noise = std::max(noise, there.error);
  }
  const Precision precision(2 * bits_for(mode_digits));
  const Ball h(step);
  const Ball central = ((omega[3] - omega[1]) * 8.0 - (omega[4] - omega[0])) / (h * 12.0),
             forwards = (omega[3] * 4.0 - omega[2] * 3.0 - omega[4]) / (h * 2.0),
             backwards = (omega[2] * 3.0 - omega[1] * 4.0 + omega[0]) / (h * 2.0);
  return {central.midpoint(),
          (central - forwards).size() + (central - backwards).size() + 2 * noise / h.size()};
}

Estimate ModeDerivative::operator()(const Mode& mode, int digits) {
  Estimate found;
  std::string failure;
  for (int round = 0; round < rounds; ++round) {
    const int step_digits = digits / 2 + 2 + round * finer_digits;
    try {
      found = difference(mode, step_digits, step_digits + digits + guard_digits + 2 * round * finer_digits);
      if (found.error <= allowed_error(found.value, digits)) return found;
      failure = "the differences do not settle, so it may not exist";
    } catch (const std::runtime_error& error) {
      found = {{}, HUGE_VALL};
      failure = std::string("beside the parameter's value, ") + error.what();
    }
  }
  const long double negligible = allowed_error(mode.omega, digits + static_cast<int>(decade_));
  if (found.value.size() <= found.error && found.error <= negligible) return {{}, 2 * found.error};
  throw ComputeError(failure);
}

}  // namespace qnmasym::inline scattering
