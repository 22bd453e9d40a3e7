#include "modes/profile.h"

#include <numbers>

#include "modes/search/survey.h"
#include "modes/separation/constants.h"
#include "numeric/quick_roots.h"
#include "support/errors.h"

namespace qnmasym::inline modes {
namespace {

// The solution is carried outwards from the matching point, which is unstable where it decays. These pay for
// it.
constexpr int profile_digits = 60;

void require(const Solutions<Big>& solutions) {
  if (solutions.failure[0] == nullptr) return;
  throw ComputeError(std::string("the mode's profile cannot be computed: ") + solutions.failure[0]);
}

/// A vector in the span of the solutions of both boundaries, scaled so that its largest component is 1.
Solutions<Big> common_solution(const Connection& connection, const Batch<Big>& batch) {
  const PerLane<Big, Route> route{connection.usual_route(Variant::first)};
  Solutions<Big> both = connection.solutions(0, batch, connection.kept(0, batch), route);
  Dense<Big> share = both.columns;
  both.append(connection.solutions(1, batch, connection.kept(1, batch), route));
  require(both);
  const int n = share.rows;
  share.entries.resize(both.columns.entries.size());
  Dense<Big> combined = stacked(both.columns, share);
  ColumnElimination<Big>()(combined, n, n - 1);
  Solutions<Big> solution{Dense<Big>(n, 1)};
  std::copy_n(&combined(n, n - 1), n, solution.columns.entries.begin());
  const Big largest =
      std::ranges::max(solution.columns.entries, {}, [](const Big& z) { return quick_log(z).real(); });
  for (Big& entry : solution.columns.entries) entry = entry / largest;
  return solution;
}

std::vector<double> positions(const Connection& connection, Complex omega, int points) {
  constexpr double wavelengths = 2, least_lengths = 8, most_lengths = 400;
  const Layout& layout = connection.problem().layout;
  const double reach = std::clamp(wavelengths * 2 * std::numbers::pi / std::abs(omega),
                                  least_lengths * layout.length, most_lengths * layout.length);
  std::vector<double> ends;
  for (const int side : {0, 1}) {
    const BoundaryAlgebra& algebra = connection.problem().symbolic->sides[side];
    ends.push_back(algebra.boundary.point.position ? connection.side(side).origin()
                                                   : layout.match + algebra.coordinate.sign * reach);
  }
  const auto [low, high] = std::minmax(ends[0], ends[1]);
  std::vector<double> result(points);
  for (int k = 0; k < points; ++k) result[k] = low + (high - low) * (k + 0.5) / points;
  return result;
}

/// Fills in the points between the matching point and one boundary.
void follow_outwards(const Connection& connection, int side, const Batch<Big>& batch, Solutions<Big> solution,
                     Profile& profile) {
  constexpr double on_a_pole = 1e-9, off_the_pole = 1e-6;
  // No step can end with relative accuracy on a node that a symmetry puts exactly there.
  constexpr double hair = 1e-14;
  const NumericProblem& problem = connection.problem();
  const BoundaryAlgebra& algebra = problem.symbolic->sides[side];
  const KeptSpace& space = connection.side(side);
  const int outwards = algebra.lower ? -1 : 1, points = static_cast<int>(profile.positions.size());
  Big here = problem.layout.match;
  size_t segment = space.segment_of(problem.layout.match);
  for (int k = outwards > 0 ? 0 : points - 1; k >= 0 && k < points; k += outwards) {
    double& r = profile.positions[k];
    if (!profile.values[k].empty() || (r - problem.layout.match) * outwards < 0) continue;
    for (; segment > space.segment_of(r); --segment) {
      const std::vector<Big> entry = problem.evaluate(algebra.segments[segment].entry(), batch);
      space.carry(solution, batch, segment, here, entry[0]);
      here = entry[0];
      if (entry.size() > 1) solution.columns = inverse(jump_of(entry)) * solution.columns;
    }
    const Complex u = algebra.coordinate(r, space.origin());
    if (distance_to(space.fixed_obstacles(segment).all, u) < on_a_pole * std::abs(u))
      r += off_the_pole * problem.layout.length;
    const Big next = r + hair * problem.layout.length;
    space.carry(solution, batch, segment, std::exchange(here, next), next);
    require(solution);
    for (const Big& entry : solution.columns.entries)
      profile.values[k].push_back(ldexp(entry, solution.exponent[0]).to_complex());
  }
}

}  // namespace

Profile profile_at(const Connection& connection, Batch<Big> batch, int points) {
  const Solutions<Big> middle = common_solution(connection, batch);
  batch.effort.bits = bits_for(profile_digits);
  Profile profile{positions(connection, batch.arguments[0].to_complex(), points),
                  std::vector<std::vector<Complex>>(points)};
  for (const int side : {0, 1}) follow_outwards(connection, side, batch, middle, profile);
  return profile;
}

Profile mode_profile(const Determinant& determinant, const Mode& mode, int points,
                     std::optional<size_t> block) {
  const Mode sharp = refined_again(determinant, mode, profile_digits)[0];
  const Effort effort{2 * bits_for(profile_digits)};
  const Precision precision(effort.precision());
  // A step aside, within the error, in case the mode is a special point.
  Batch<Big> batch{effort, {Big(sharp.omega) + Big(aside) * from_size(sharp.error)}, {sharp.from}};
  determinant.complete(batch);
  if (!block) return profile_at(determinant.connection(), batch, points);
  // The block's own constant comes first, then the frequency and the earlier ones.
  batch.arguments.resize(*block + 2);
  std::rotate(batch.arguments.begin(), batch.arguments.end() - 1, batch.arguments.end());
  batch.from = {batch.arguments[0].to_complex()};
  return profile_at(determinant.problem().constants->block(*block).connection(), batch, points);
}

}  // namespace qnmasym::inline modes
