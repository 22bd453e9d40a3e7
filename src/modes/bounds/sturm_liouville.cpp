#include "modes/bounds/sturm_liouville.h"

#include <set>

#include "system/dependence.h"
#include "system/layers.h"

namespace qnmasym::inline modes {

bool is_sturm_liouville(const NumericProblem& problem, const LocalWaves& waves) {
  constexpr long bits = 256;
  const System& system = problem.system();
  if (system.size() != 2 || arguments_of(system).size() > 1 || problem.layout.profile.empty()) return false;
  const Precision precision(bits);
  const DivisionLog paused;
  Valuation values = problem.evaluate.parameters();
  // The sign of a value that is real and free of the frequency.
  const auto sign_of = [&](const Scalar& value) -> std::optional<int> {
    if (moves(value, system)) return std::nullopt;
    const Ball number = values(value);
    if (!number.is_finite() || arb_contains_zero(acb_imagref(number.get())) == 0) return std::nullopt;
    return number.contains_zero() ? 0 : number.real().sign();
  };
  const auto is_real = [&](const Scalar& value) { return sign_of(value).has_value(); };
  for (const Break& edge : system.layers.breaks) {
    if (edge.match) return false;
    if (!edge.jump) continue;
    const Matrix& jump = *edge.jump;
    if (!std::ranges::all_of(jump.entries(), is_real) ||
        sign_of(jump(0, 0) * jump(1, 1) - jump(0, 1) * jump(1, 0)) != 1)
      return false;
  }
  std::set<std::pair<int, std::optional<int>>> weights;  // the power of the frequency, and the sign
  for (size_t layer = 0; layer <= system.layers.breaks.size(); ++layer) {
    const Matrix& matrix = system.layers.pieces.empty() ? system.matrix : system.layers.pieces[layer].matrix;
    if (matrix.rows() != 2 || !depending_on(matrix(1, 0).denominator(), system.frequency).empty())
      return false;
    const Polynomial potential(matrix(1, 0), system.frequency);
    const int power = potential.degree();
    if (power < 1 || power > 2 || (power == 2 && !potential[1].is_zero())) return false;
    // An analytic function that is real at so many points is real.
    for (const Turning& one : problem.layout.profile) {
      if (waves.layer_of(one.site) != layer) continue;
      values.place(system.variable, one.site.r);
      if (!std::ranges::all_of(std::array{matrix(0, 0), matrix(0, 1), matrix(1, 1), potential[0]}, is_real))
        return false;
      weights.emplace(power, sign_of(potential[power]));
    }
  }
  const auto is_real_condition = [&](const Boundary& boundary) {
    return boundary.condition == Condition::vanishing ||
           (boundary.condition == Condition::linear && boundary.linear.size() == 1 &&
            std::ranges::all_of(boundary.linear[0].row, is_real));
  };
  return weights.size() == 1 && weights.begin()->second.value_or(0) != 0 &&
         std::ranges::all_of(system.boundaries, is_real_condition);
}

}  // namespace qnmasym::inline modes
