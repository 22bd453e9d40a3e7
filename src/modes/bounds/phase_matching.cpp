#include "modes/bounds/phase_matching.h"

#include <numbers>

#include "modes/bounds/remainder.h"

namespace qnmasym::inline modes {

double crossing_frequency(const NumericProblem& problem, LocalWaves& waves, bool travel) {
  constexpr double far = 0x1p36, equal_speeds = 1e-4, margin = 0.5;
  const int size = waves.size(Site{problem.layout.match, 1});
  if (size <= 2 || std::ranges::any_of(problem.symbolic->sides, &BoundaryAlgebra::lets_waves_out)) return 0;
  const Layout& layout = problem.layout;
  const Dispersion relation = waves.at({layout.match, layout.length}, aside * (far * layout.reach));
  const std::vector<Complex> rates = relation.rates();
  double gap = HUGE_VAL;
  for (const Complex a : rates) {
    for (const Complex b : rates) {
      // Rounding parts m equal roots by the m-th root of its size.
      const double least = std::max(equal_speeds, 2 * std::pow(1e-15, 2.0 / size));
      if (const double share = std::abs(a - b) / std::abs(a); share > least) gap = std::min(gap, share);
    }
  }
  // The squares of the wave numbers differ by 2 gap omega^2, and the potentials by twice the reach squared.
  double frequency = margin * layout.reach / std::sqrt(gap);
  // The overlap of two levels falls as the square of the difference of their orders.
  constexpr double far_apart = 0.999, least_difference = 48, most_phase = 320, step = 1.25;
  if (!travel || gap > far_apart || gap * most_phase < std::numbers::pi || layout.profile.size() < 2)
    return frequency;
  const double phase = std::min(least_difference / gap, most_phase);
  while (frequency < far * layout.reach &&
         phases_along(layout.profile, frame_margin * frequency).back() < phase)
    frequency *= step;
  return frequency;
}

}  // namespace qnmasym::inline modes
