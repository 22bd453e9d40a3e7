#include "modes/separation/moving_zeros.h"

#include "modes/determinant/batching.h"
#include "numeric/quick_roots.h"
#include "roots/refine.h"
#include "roots/zero_finder.h"
#include "support/errors.h"

namespace qnmasym::inline modes {

bool holds_a_constant(const Scalar& value, const System& system) {
  const auto holds = [&](Symbol symbol) {
    return (with_dependencies(value.indeterminates()) & symbol.bit()) != 0;
  };
  return std::ranges::any_of(system.frequency_functions, holds) ||
         std::ranges::any_of(system.separations,
                             [&](const Separation& block) { return value.depends_on(block.constant); });
}

MovingZeros::MovingZeros(const NumericProblem& problem, const Scalar& polynomial)
    : problem_(problem), formula_(arguments_of(problem.system())), evaluate_(problem.evaluate.parameters()) {
  formula_.add(polynomial);
}

std::vector<Value> MovingZeros::evaluate(std::span<const Probe> probes) const {
  return values_in_batches(probes, 1, [&]<class T>(Batch<T>& batch) {
    return problem_.completed(batch, [&] {
      const T value = evaluate_(formula_, batch)[0];
      PerLane<T, Value> values;
      for (int l = 0; l < T::width; ++l) values[l] = {Big(value.to_ball(l)), nullptr, batch.cost / T::width};
      return values;
    });
  });
}

std::vector<Ball> MovingZeros::in(const Rectangle& box, const Domain& domain, long bits) {
  constexpr double digits_per_bit = 0.302;
  const std::string fault =
      "the frequencies at which a separation constant or a function makes the system special are not found: ";
  domain_ = domain;
  ZeroFinder finder(*this, {});
  finder.cover(box);
  if (const std::optional<std::string> failure = finder.complete(box)) throw ComputeError(fault + *failure);
  std::vector<Cluster> fresh = clustered(finder.zeros_in(box), domain);
  std::erase_if(fresh, [&](const Cluster& c) { return distance_to(given_, c[0].place.z) < 4 * c[0].error; });
  const int digits = static_cast<int>(digits_per_bit * static_cast<double>(bits));
  std::vector<Ball> zeros;
  for (const Refined& refined : refine({*this, domain, finder.factors(), finder.zeros()}, fresh, digits)) {
    if (!refined.failure.empty()) throw ComputeError(fault + refined.failure);
    for (const ConfirmedZero& zero : refined.zeros) given_.push_back(zeros.emplace_back(zero.z).to_complex());
  }
  return zeros;
}

}  // namespace qnmasym::inline modes
