#include "modes/profile.h"

#include <numbers>

#include "boundary/crossing.h"
#include "modes/search/survey.h"
#include "modes/separation/constants.h"
#include "numeric/quick_roots.h"
#include "support/errors.h"
#include "system/folding.h"
#include "system/layers.h"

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
  const auto largest_of = [&](int first) {
    return std::ranges::max(std::span(&combined(first, n - 1), n), {}, &Big::size).size();
  };
  // A match may leave a mode to the layers on one side of it.
  if (connection.side(0).first_match() < connection.problem().symbolic->sides[0].segments.size() &&
      !(largest_of(0) < wide::ldexp(largest_of(n), -12)))
    throw ComputeError("the mode's profile cannot be computed: it vanishes in a whole layer");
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
  if (connection.problem().symbolic->cell) ends[1] += ends[1] - ends[0];
  const auto [low, high] = std::minmax(ends[0], ends[1]);
  std::vector<double> result(points);
  for (int k = 0; k < points; ++k) result[k] = low + (high - low) * (k + 0.5) / points;
  return result;
}

/// Carries a solution from the matching point towards one boundary.
class OutwardSolution {
 public:
  OutwardSolution(const Connection& connection, int side, const Batch<Big>& batch, Solutions<Big> middle)
      : problem_(connection.problem()),
        algebra_(problem_.symbolic->sides[side]),
        space_(connection.side(side)),
        batch_(batch),
        kept_(connection.kept(side, batch)),
        middle_(middle.columns),
        solution_(std::move(middle)),
        here_(problem_.layout.match),
        segment_(space_.segment_of(problem_.layout.match)) {}

  /// The components at r, which lies in that segment.
  std::vector<Big> at(const Big& r, size_t segment) {
    for (; segment_ > segment; --segment_) {
      const std::vector<Big> entry = problem_.evaluate(algebra_.segments[segment_].entry(), batch_);
      const Big from = std::exchange(here_, entry[0]);
      if (algebra_.singular_entry && algebra_.singular_entry->segment == segment_) {
        solution_ = {
            coefficients(space_.entered_solutions(batch_, {problem_.layout.match}).columns, middle_)};
      } else {
        space_.carry(solution_, batch_, segment_, from, entry[0]);
      }
      if (algebra_.segments[segment_].match_count() > 0) cross_match_backwards();
      if (entry.size() > 1) solution_.columns = inverse(jump_of(entry)) * solution_.columns;
    }
    space_.carry(solution_, batch_, segment_, std::exchange(here_, r), r);
    require(solution_);
    std::vector<Big> values = solution_.columns.entries;
    for (Big& value : values) value = ldexp(value, solution_.exponent[0]);
    return values;
  }

 private:
  /// The x with a x = b, which has a solution although it has more rows.
  static Dense<Big> coefficients(Dense<Big> a, const Dense<Big>& b) {
    const int count = a.columns();
    a.entries.insert(a.entries.end(), b.entries.begin(), b.entries.end());
    const Dense<Big> null = kernel_of(a, count);
    Dense<Big> x = rows_of(null, 0, count);
    for (Big& entry : x.entries) entry = -entry / null(count, 0);
    return x;
  }

  /// To that combination of the solutions from the boundary which fits.
  void cross_match_backwards() {
    const Segment& segment = algebra_.segments[segment_];
    const Solutions<Big> behind = space_.solutions_to_break(batch_, kept_, segment_ - 1);
    require(behind);
    const int count = behind.columns.columns();
    Dense<Big> own = match_on(problem_.evaluate(segment.match(), batch_), segment.match_count(),
                              behind.columns),
               ahead = own;
    own.entries.resize(static_cast<size_t>(own.rows) * count);
    ahead.entries.erase(ahead.entries.begin(), ahead.entries.begin() + std::ssize(own.entries));
    for (Big& entry : ahead.entries) entry = -entry;
    solution_.columns = count == 0 ? Dense<Big>(behind.columns.rows, 1)
                                   : behind.columns * coefficients(own, ahead * solution_.columns);
  }

  const NumericProblem& problem_;
  const BoundaryAlgebra& algebra_;
  const KeptSpace& space_;
  const Batch<Big>& batch_;
  PerLane<Big, KeptPtr> kept_;
  Dense<Big> middle_;
  Solutions<Big> solution_;
  Big here_;
  size_t segment_;
};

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
  OutwardSolution outward(connection, side, batch, std::move(solution));
  for (int k = outwards > 0 ? 0 : points - 1; k >= 0 && k < points; k += outwards) {
    double& r = profile.positions[k];
    if (!profile.values[k].empty() || (r - problem.layout.match) * outwards < 0) continue;
    // On a break, both sides take the layer that the first one does.
    const size_t layer = connection.side(0).segment_of(r),
                 segment = side == 0 ? layer : algebra.segments.size() - 1 - layer;
    const Complex u = algebra.segments[segment].coordinate()(r, space.origin(segment));
    if (distance_to(space.fixed_obstacles(segment).all, u) < on_a_pole * std::abs(u))
      r += off_the_pole * problem.layout.length;
    for (const Big& entry : outward.at(r + hair * problem.layout.length, segment))
      profile.values[k].push_back(entry.to_complex());
  }
}

}  // namespace

Profile profile_at(const Connection& connection, Batch<Big> batch, int points) {
  const Solutions<Big> middle = common_solution(connection, batch);
  batch.effort.bits = bits_for(profile_digits);
  const SymbolicProblem& symbolic = *connection.problem().symbolic;
  const System& file = symbolic.cell ? *symbolic.cell : symbolic.system;
  const std::vector<double> all = positions(connection, batch.arguments[0].to_complex(), points);
  const int own_points = symbolic.cell ? (points + 1) / 2 : points;
  Profile own{{all.begin(), all.begin() + own_points}, std::vector<std::vector<Complex>>(own_points)};
  for (const int side : {0, 1}) follow_outwards(connection, side, batch, middle, own);

  // Each component takes its place among those of all layers. A periodic cell is unfolded.
  const std::vector<std::string> names = all_components(file);
  Profile profile{all, std::vector(points, std::vector<Complex>(names.size()))};
  std::ranges::copy(own.positions, profile.positions.begin());
  for (int k = 0; k < points; ++k) {
    const bool is_mirrored = k >= own_points;
    const int source = is_mirrored ? points - 1 - k : k;
    const size_t segment = connection.side(0).segment_of(own.positions[source]);
    const System& piece = symbolic.sides[0].segments[segment].system();
    for (int i = 0; i < piece.size(); ++i) {
      const auto is_it = [&](const std::string& name) {
        return piece.unknowns[i] == (is_mirrored ? mirrored_name(name) : name);
      };
      if (const auto name = std::ranges::find_if(names, is_it); name != names.end())
        profile.values[k][name - names.begin()] =
            own.values[source][i] * (is_mirrored && piece.derivative_orders[i] % 2 != 0 ? -1.0 : 1.0);
    }
  }
  return profile;
}

std::vector<std::vector<Big>> solution_at(const Connection& connection, const Batch<Big>& batch,
                                          const std::vector<Big>& points, double beside) {
  Solutions<Big> middle = common_solution(connection, batch);
  const Big combination = (generic_columns<Big>(1, middle.columns.rows) * middle.columns)(0, 0);
  for (Big& entry : middle.columns.entries) entry = entry / combination;
  const NumericProblem& problem = connection.problem();
  const int side = (beside < problem.layout.match) == problem.symbolic->sides[0].lower ? 0 : 1;
  OutwardSolution outward(connection, side, batch, std::move(middle));
  std::vector<std::vector<Big>> values;
  values.reserve(points.size());
  for (const Big& r : points) values.push_back(outward.at(r, connection.side(side).segment_of(beside)));
  return values;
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
