#include "scattering/derivative.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "algebra/function/atom.h"
#include "modes/search/survey.h"
#include "support/errors.h"

namespace qnmasym::inline scattering {
namespace {

constexpr int rounds = 3, guard_digits = 3;
constexpr int finer_digits = 5;  // of the step, from one round to the next

/// One mode at the five values of the parameter.
struct Stations {
  std::array<Ball, 5> omega;
  Wide noise = 0;
  std::string failure;

  Estimate slope(const Rational& step) const {
    const Ball h(step);
    const Ball central = ((omega[3] - omega[1]) * 8.0 - (omega[4] - omega[0])) / (h * 12.0),
               forwards = (omega[3] * 4.0 - omega[2] * 3.0 - omega[4]) / (h * 2.0),
               backwards = (omega[2] * 3.0 - omega[1] * 4.0 + omega[0]) / (h * 2.0);
    return {central.midpoint(),
            (central - forwards).size() + (central - backwards).size() + 2 * noise / h.size()};
  }
};

std::vector<Stations> stations_of(const ModeProblem& problem, const ShiftedProblem& shifted,
                                  const Rational& step, const std::vector<Mode>& modes, int step_digits,
                                  int mode_digits) {
  std::vector<Stations> all(modes.size());
  for (int k = -2; k <= 2; ++k) {
    std::optional<AtomScope> atoms;
    if (k != 0) atoms.emplace();
    std::optional<ModeProblem> there;
    for (size_t n = 0; n < modes.size(); ++n) {
      try {
        if (!there) there = k == 0 ? problem : shifted(step * k);
        const double size = std::max(std::abs(modes[n].omega.to_complex()), there->determinant().scale());
        const Mode moved =
            nearby_mode(*there, modes[n], size * wide::pow(Wide(10), -step_digits), mode_digits);
        all[n].omega.at(k + 2) = moved.omega;
        all[n].noise = std::max(all[n].noise, moved.error);
      } catch (const std::runtime_error& error) {
        all[n].failure = std::string("beside the parameter's value, ") + error.what();
      }
    }
  }
  return all;
}

}  // namespace

Mode nearby_mode(const ModeProblem& problem, Mode guess, Wide distance, int digits) {
  guess.error = std::max(guess.error, distance);
  const std::vector<Mode> found = refined_again(problem.determinant(), guess, digits);
  if (found.size() != 1 || found[0].multiplicity != 1) throw ComputeError("the mode splits");
  return found[0];
}

std::vector<Estimates> mode_derivatives(const ModeProblem& problem, const ShiftedProblem& shifted,
                                        double size, const std::vector<Mode>& modes, int digits) {
  const int decade = size > 0 ? static_cast<int>(std::lround(std::log10(size))) : 0;
  std::vector<Estimates> results(modes.size());
  std::vector<size_t> open(modes.size());
  std::iota(open.begin(), open.end(), 0);
  for (int round = 0; round < rounds && !open.empty(); ++round) {
    const int step_digits = digits / 2 + 2 + round * finer_digits;
    const int mode_digits = step_digits + digits + guard_digits + 2 * round * finer_digits;
    const Rational step = Rational(10).pow(decade - step_digits);
    const std::vector<size_t> tried = std::exchange(open, {});
    std::vector<Mode> guesses;
    guesses.reserve(tried.size());
    for (const size_t n : tried) guesses.push_back(modes[n]);
    const std::vector<Stations> all = stations_of(problem, shifted, step, guesses, step_digits, mode_digits);
    const Precision precision(2 * bits_for(mode_digits));
    for (size_t k = 0; k < tried.size(); ++k) {
      const Estimate found = all[k].slope(step);
      const bool is_zero = round + 1 == rounds && found.value.size() <= found.error &&
                           found.error <= allowed_error(guesses[k].omega, digits + decade);
      Estimates& result = results[tried[k]] = {{}, all[k].failure};
      if (result.failure.empty() && (is_zero || found.error <= allowed_error(found.value, digits))) {
        result.numbers = {is_zero ? Estimate{{}, 2 * found.error} : found};
        continue;
      }
      if (result.failure.empty()) result.failure = "the differences do not settle, so it may not exist";
      open.push_back(tried[k]);
    }
  }
  return results;
}

}  // namespace qnmasym::inline scattering
