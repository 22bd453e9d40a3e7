#include "scattering/formal_solution.h"

#include <algorithm>
#include <numbers>

#include "scattering/waves.h"
#include "support/errors.h"

namespace qnmasym::inline scattering {
namespace {

using std::numbers::pi;

bool is_stokes(const Contrast& contrast) {
  constexpr double rounding = 1e-12;
  return std::abs(std::abs(contrast.phase) - pi) < rounding;
}

/// A wave of middling speed decays against all others in no direction. It comes in along the ray on which
/// the others gain least on it, and the precision makes up for that.
void share_one_ray(const BoundaryAlgebra& side, std::vector<Contrast>& contrasts) {
  constexpr double narrowest_sector = 0.05;
  double low = -HUGE_VAL, high = HUGE_VAL;
  for (const Contrast& contrast : contrasts) {
    const double order = static_cast<double>(contrast.level) / side.ramification;
    low = std::max(low, (-contrast.phase - pi / 2) / order);
    high = std::min(high, (-contrast.phase + pi / 2) / order);
  }
  if (high - low > narrowest_sector) return;
  for (Contrast& contrast : contrasts)
    contrast.phase = -(low + high) / 2 * contrast.level / side.ramification;
}

/// The coefficient of t^power log(t)^log/log! in a component of Y, from the first terms of the series. Zero
/// if it is only rounding.
Big early_coefficient(const LocalFamily& family, const std::vector<Big>& tables, int column, int component,
                      int log) {
  const int power = family.columns[column].component_powers[component];
  Big sum;
  Wide largest = 0;
  for (const LocalFamily::Cell& cell : family.gauge) {
    if (cell.row != component || cell.power > power) continue;
    if (power - cell.power >= family.initial_count)
      throw ComputeError("the first unknown starts too late in a solution with a logarithm to scale it");
    const Big term =
        tables[cell.index] * tables[family.initial(column, log, power - cell.power, cell.column)];
    largest = std::max(largest, term.size());
    sum += term;
  }
  return sum.size() > wide::ldexp(largest, static_cast<int>(-Precision::bits() / 2)) ? sum : Big();
}

/// What Series::at gives a solution for its leading coefficient.
Big leading_coefficient(const NumericProblem& problem, int side, const Batch<Big>& batch,
                        const LocalBranch& branch, int column) {
  const BoundaryAlgebra& algebra = problem.symbolic->sides[side];
  const LocalFamily& family = algebra.families[branch.family];
  const std::vector<Big> roots = sharpened<Big>(family, {&branch}, problem.evaluate, batch);
  const auto values = [&](const Formulas& formulas) {
    return problem.evaluate(formulas, batch, std::span<const Big>(roots));
  };
  const int component = scaled_component(family, column);
  const double to_z = algebra.boundary.point.position ? 1 : -1;  // log xi over log z
  Big lead = values(family.leads)[column * family.size + component];
  if (family.columns[column].component_leads[component].is_zero()) {
    const std::vector<Big> tables = values(family.tables);
    for (int log = family.logs - 1; log > 0 && lead.is_zero(); --log) {
      lead = early_coefficient(family, tables, column, component, log);
      for (int k = 1; k <= log; ++k) lead = lead / (to_z * k * family.ramification);
    }
  }
  if (lead.is_zero()) throw ComputeError("a local solution has no leading coefficient to scale it by");
  const double log_unit = std::log(problem.layout.length) * to_z;
  return lead * power_of(roots.back(), family.columns[column].component_powers[component]) *
         exp_of(values(family.exponents)[0] * (-log_unit / family.ramification));
}

}  // namespace

int scaled_component(const LocalFamily& family, int column) {
  const LocalFamily::Column& own = family.columns[column];
  // A component that has not shown starts, as far as is known, after all that have.
  const int last = std::ranges::max(own.component_powers), first = std::ranges::min(own.component_powers);
  for (int i = 0; i < family.size; ++i) {
    const bool has_logarithm = family.logs > 1 && (own.component_powers[i] < last || first == last ||
                                                   own.component_powers[i] < family.initial_count);
    if (!own.component_leads[i].is_zero() || has_logarithm) return i;
  }
  return 0;
}

bool is_on_stokes_line(const Kept& kept) { return std::ranges::any_of(kept.set.contrasts, is_stokes); }

Kept single_solution(const BoundaryAlgebra& side, const BranchSet& set, Member member, int turn) {
  Kept kept = with_members(side, set, {member});
  for (Contrast& contrast : kept.set.contrasts) {
    if (is_stokes(contrast)) contrast.phase = turn * pi;
  }
  return kept;
}

bool has_own_ray(const BoundaryAlgebra& side, const Kept& kept) {
  std::vector<Contrast> shared = kept.set.contrasts;
  share_one_ray(side, shared);
  return std::ranges::equal(shared, kept.set.contrasts, {}, &Contrast::phase, &Contrast::phase);
}

Departure steer(const BoundaryAlgebra& side, Kept& kept) {
  if (has_own_ray(side, kept)) return {};
  share_one_ray(side, kept.set.contrasts);
  return {0.5};
}

Dense<Big> carried_solution(const Connection& connection, int side, const Batch<Big>& batch, const Kept& kept,
                            Destination destination) {
  const auto steered = std::make_shared<Kept>(kept);
  Route route = connection.usual_route(batch.variants[0]);
  route.departures[side] = steer(connection.problem().symbolic->sides[side], *steered);
  Solutions<Big> solution = connection.solutions<Big>(side, batch, {steered}, {route}, destination);
  if (solution.failure[0] != nullptr) throw ComputeError(solution.failure[0]);
  const Big factor = solution.factor(0);
  for (Big& entry : solution.columns.entries) entry = entry * factor;
  return std::move(solution.columns);
}

Dense<Big> scaled_solution(const Connection& connection, int side, const Batch<Big>& batch, const Kept& kept,
                           Destination destination) {
  const NumericProblem& problem = connection.problem();
  const Member member = members_of(problem.symbolic->sides[side], kept, true)[0];
  const Big lead = leading_coefficient(problem, side, batch, kept.set.branches[member.branch], member.column);
  Dense<Big> solution = carried_solution(connection, side, batch, kept, destination);
  for (Big& entry : solution.entries) entry = entry / lead;
  return solution;
}

}  // namespace qnmasym::inline scattering
