#include "sweep/scatter_sweep.h"

#include "algebra/function/atom.h"

namespace qnmasym::inline sweep {

ScatterSweep::ScatterSweep(const ProblemFamily& family, const Grid& grid, const Grid& frequencies,
                           Digits digits, RowStyle style)
    : AxisSweep(family, grid, frequencies, channel_layout(family.system(), digits.asked), style),
      digits_(digits) {
  if (is_swept()) return;
  const ModeProblem& problem = only_problem_.emplace(family.at({}));
  require_scattering(problem);
  problem.determinant();  // once, and not in each worker
}

std::vector<PointRows> ScatterSweep::rows_at(const ParameterPoint& point, long first, long last) const {
  std::vector<Scalar> omegas;
  for (const ExactValue& omega : axis_values(first, last))
    omegas.push_back(omega.gaussian ? Scalar(omega.re) : read_number(omega.text, "--omega"));
  std::optional<AtomScope> atoms;
  if (!only_problem_) atoms.emplace();
  std::vector<PointRows> points;
  for (const Scattered& result :
       scatter(only_problem_ ? *only_problem_ : family().at(point), omegas, digits_))
    points.push_back(channel_rows(result, layout(), style()));
  return points;
}

}  // namespace qnmasym::inline sweep
