#include "modes/bounds/accumulation.h"

#include "modes/separation/moving_zeros.h"
#include "modes/tables.h"

namespace qnmasym::inline modes {

std::vector<Accumulation> accumulations(const NumericProblem& problem) {
  // Of the scale. Closer to a pole, the error of a table would outweigh a term that cancels, such as
  // buoyancy.
  const double near = has_tables(problem.system()) ? 0x1p-12 : 0x1p-40, nearer = near * 0x1p-8;
  constexpr double least_growth = 0.5;  // of the logarithm of a rate, between those two
  constexpr double most_rate = 10;      // the cost of a value, and the number of zeros, grow with it
  std::vector<Accumulation> found;
  std::optional<LocalWaves> waves;
  for (const Polynomial& polynomial : problem.symbolic->singular_frequencies) {
    if (holds_a_constant(polynomial(Scalar(problem.system().frequency)), problem.system())) continue;
    for (const Ball& zero : problem.evaluate.zeros(polynomial, Effort::double_bits)) {
      if (!waves) waves.emplace(*problem.symbolic, problem.evaluate, problem.usual);
      const Complex omega = zero.to_complex();
      const double unit = std::max(problem.layout.scale, std::abs(omega));
      double share = 0;
      for (const Turning& one : problem.layout.profile) {
        const auto log_rate = [&](double distance) {
          return waves->at(one.site, omega + aside * (distance * unit)).log_size();
        };
        if (log_rate(nearer) < log_rate(near) + least_growth) continue;
        const double bearable = std::log(most_rate + std::exp(log_rate(1)));
        share = std::max(share, near);
        while (share < 1 && log_rate(share) > bearable) share *= 2;
      }
      if (share > 0) found.push_back({omega, share * unit});
    }
  }
  return found;
}

}  // namespace qnmasym::inline modes
