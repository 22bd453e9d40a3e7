#include "modes/profile.h"

#include <algorithm>

#include "modes/quick_roots.h"
#include "modes/refine.h"

#include "modes/stepper.h"
#include "support/errors.h"

namespace qnmasym::inline modes {
namespace {

// The solution is carried outwards from the matching point, which is unstable where it decays. These pay for
// it.
constexpr int profile_digits = 60;

Frame<Big> required(std::optional<Frame<Big>> frame) {
  if (!frame) throw ComputeError("the mode's profile cannot be computed");
  return *std::move(frame);
}

/// A vector in the span of both frames, by elimination on their columns with a record of the first one's
/// share.
Frame<Big> common_solution(const Frame<Big>& first, const Frame<Big>& second) {
  const int n = first.size;
  Frame<Big> both = first, share = first;
  both.append(second);
  share.entries.resize(both.entries.size());
  const std::vector<long double> weights = both.row_sizes();
  std::vector<int> open(n);
  for (int c = 0; c < n; ++c) open[c] = c;
  while (open.size() > 1) {
    std::tuple<long double, int, int> best{-1, 0, 0};
    for (const int c : open) {
      for (int i = 0; i < n; ++i) best = std::max(best, {both(i, c).size() / weights[i], i, c});
    }
    const auto [size, row, column] = best;
    std::erase(open, column);
    if (size < 1e-40L) break;  // a multiple mode: any column that is left will do
    for (const int c : open) {
      const Big multiple = -both(row, c) / both(row, column);
      for (int i = 0; i < n; ++i) {
        both(i, c) += multiple * both(i, column);
        share(i, c) += multiple * share(i, column);
      }
    }
  }
  Frame<Big> solution{n, {&share(0, open[0]), &share(0, open[0]) + n}, {}, 0};
  const Big largest =
      std::ranges::max(solution.entries, {}, [](const Big& z) { return std::abs(z.to_complex()); });
  for (Big& entry : solution.entries) entry = entry / largest;
  return solution;
}

std::vector<double> positions(const Problem& problem, Complex omega, int points) {
  const Layout& layout = problem.layout;
  const double reach = std::clamp(4 * M_PI / std::abs(omega), 8 * layout.length, 400 * layout.length);
  std::vector<double> ends;
  for (const Side& side : problem.model->sides) {
    const double position = problem.evaluate(side.chart.position, 0.0)[0].real();
    ends.push_back(side.boundary.point.position ? position : layout.match + side.chart.sign * reach);
  }
  const auto [low, high] = std::minmax(ends[0], ends[1]);
  std::vector<double> result(points);
  for (int k = 0; k < points; ++k) result[k] = low + (high - low) * (k + 0.5) / points;
  return result;
}

}  // namespace

Profile radial_profile(const Determinant& determinant, const Mode& mode, int points) {
  const Problem& problem = determinant.problem();
  const Complex rough = mode.omega.to_complex();
  const std::vector<Mode> sharp = refined_again(determinant, mode, profile_digits);
  const Effort effort{2 * bits_for(profile_digits)};
  const Precision precision(effort.precision());
  // A step aside, within the error, in case the mode is a special point.
  const Big omega = Big(sharp[0].omega) + Big(Complex(0.6, 0.8) * static_cast<double>(sharp[0].error));
  const Frame<Big> middle = common_solution(required(determinant.end(0).solutions(omega, effort)),
                                            required(determinant.end(1).solutions(omega, effort)));
  const Effort stepping{bits_for(profile_digits)};
  Profile profile{positions(problem, rough, points), std::vector<std::vector<Complex>>(points)};
  for (const int side : {0, 1}) {
    const Chart& chart = problem.model->sides[side].chart;
    std::vector<Complex> poles = determinant.end(side).obstacles(rough).all;
    if (!chart.far) poles.emplace_back(0);
    Stepper<Big> stepper(chart, problem.evaluate(chart.coefficients, stepping, omega), poles, stepping);
    const int outwards = problem.model->sides[side].boundary.point.position ? -chart.sign : chart.sign;
    Frame<Big> frame = middle;
    Complex here = chart.coordinate(problem.layout.match, problem.evaluate);
    // The first step is tiny: from the exact matching point to its coordinate in double precision.
    const Big exact = chart.coordinate(Big(problem.layout.match), problem.evaluate, stepping);
    if (!stepper.nudge(frame, exact, here)) throw ComputeError("the mode's profile cannot be computed");
    for (int k = outwards > 0 ? 0 : points - 1; k >= 0 && k < points; k += outwards) {
      double& r = profile.positions[k];
      if (!profile.values[k].empty() || (r - problem.layout.match) * outwards < 0) continue;
      if (distance_to(poles, chart.coordinate(r, problem.evaluate)) < 1e-9 * std::abs(here))
        r += 1e-6 * problem.layout.length;
      // A hair aside, since no step can end with relative accuracy on a node that a symmetry puts exactly
      // there.
      const Complex next = chart.coordinate(r + 1e-14 * problem.layout.length, problem.evaluate);
      if (next != here && !stepper.carry(frame, with_detours({here, next}, poles, true), next)) {
        throw ComputeError("the mode's profile cannot be computed");
      }
      here = next;
      for (const Big& entry : frame.entries)
        profile.values[k].push_back(ldexp(entry, frame.exponent).to_complex());
    }
  }
  return profile;
}

}  // namespace qnmasym::inline modes
