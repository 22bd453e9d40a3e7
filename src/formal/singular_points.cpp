#include "formal/singular_points.h"

#include <algorithm>
#include <numeric>

#include "algebra/field/adjoin.h"
#include "algebra/field/factor.h"
#include "algebra/function/special.h"
#include "formal/local_reduction.h"
#include "formal/local_system.h"
#include "system/coefficients.h"
#include "system/tabulation.h"

namespace qnmasym::inline formal {
namespace {

bool has_pole(const LocalProblem& problem) {
  return std::ranges::any_of(local_system(problem.matrix, problem.variable, problem.position),
                             [](const LocalRow& row) {
                               return std::ranges::any_of(row.numerators, [&](const Polynomial& p) {
                                 return p.valuation() <= row.denominator.valuation();
                               });
                             });
}

std::string name_of(const System& system, const std::optional<Scalar>& position) {
  const auto found = std::ranges::find(system.points, position, &Point::position);
  return found == system.points.end() ? "" : found->name;
}

SingularPoint classified(const System& system, Point point, const FieldPtr& field) {
  SingularPoint result;
  if (point.name.empty()) point.name = name_of(system, point.position);
  result.point = point;
  result.field = field;
  // The kind rests on relations between a background's Taylor coefficients, which symbols would not obey.
  if (std::ranges::any_of(system.matrix.entries(), holds_background)) {
    result.kind = SingularPoint::Kind::unexpanded;
    result.reason = "a solved background is expanded only for the waves at the boundaries";
    return result;
  }
  System bare = system;
  bare.eliminated.clear();
  std::optional<LocalReduction> reduction;
  try {
    reduction.emplace(bare, point, field, 1);
    result.solutions = reduction->solutions(1);
  } catch (const ComputeError& error) {
    if (is_rational(system)) throw;
    result.kind = SingularPoint::Kind::unexpanded;
    result.reason = error.what();
    return result;
  }
  result.ramification = reduction->ramification();
  bool meromorphic = reduction->ramification() == 1;
  for (const FormalSolution& solution : result.solutions) {
    if (!solution.exponential.empty())
      result.rank = std::max(result.rank, solution.exponential[0].power.abs());
    result.ramification = std::lcm(result.ramification, solution.ramification);
    meromorphic = meromorphic && solution.power.is_integer() && solution.log == 0;
  }
  if (!result.rank.is_zero()) {
    result.kind = SingularPoint::Kind::irregular;
  } else if (meromorphic) {
    result.kind =
        has_pole(reduction->problem()) ? SingularPoint::Kind::apparent : SingularPoint::Kind::ordinary;
  }
  return result;
}

/// The zeros of the denominators. These are norms, so some of their zeros may be no poles.
std::vector<Adjoined> candidates(const System& system) {
  Denominator common;
  for (const Scalar& entry : system.matrix.entries()) {
    common = lcm(common, depending_on(entry.denominator(), system.variable));
  }
  for (const Symbol symbol : algebra::varying_atoms(system.matrix.entries(), system.variable)) {
    const Atom& atom = *atom_of(symbol);
    common = lcm(common, atom.argument.denominator());
    if (const auto equation = branch_equation(atom)) common = lcm(common, equation->inverse().denominator());
  }
  std::vector<Adjoined> roots;
  for (const auto& [divisor, power] : common) {
    if (!algebra::varying_atoms({Scalar(divisor->value)}, system.variable).empty()) continue;
    for (const IrreducibleFactor& f :
         factor(Polynomial(Scalar(divisor->value), system.variable), system.field)) {
      const Adjoined root = adjoin_root(f.polynomial, system.field);
      roots.push_back(root);
      if (f.polynomial.degree() == 2) roots.push_back({root.field, -f.polynomial[1] - root.value});
    }
  }
  return roots;
}

/// The finite points that the file names.
std::vector<Adjoined> named_positions(const System& system) {
  std::vector<Point> points = system.points;
  for (const Boundary& boundary : system.boundaries) points.push_back(boundary.point);
  if (system.at) points.push_back(*system.at);
  std::vector<Adjoined> positions;
  for (const Point& point : points) {
    if (point.position) positions.push_back({system.field, *point.position});
  }
  return positions;
}

}  // namespace

std::vector<SingularPoint> singular_points(const System& system) {
  const DivisionLog paused;
  std::vector<SingularPoint> result;
  const bool rational = algebra::varying_atoms(system.matrix.entries(), system.variable).empty();
  std::vector<Adjoined> places = candidates(system);
  for (const Adjoined& place : rational ? std::vector<Adjoined>() : named_positions(system)) {
    if (std::ranges::count(places, place.value, &Adjoined::value) == 0) places.push_back(place);
  }
  for (const auto& [field, position] : places) {
    if (rational && !has_pole({system.matrix, system.variable, position, field, {}})) continue;
    SingularPoint point = classified(system, {"", position}, field);
    if (point.kind != SingularPoint::Kind::ordinary) result.push_back(std::move(point));
  }
  // Functions such as exp(r) tell the two ends of the line apart.
  const auto is_minus_infinity = [](const Boundary& boundary) {
    return !boundary.point.position && boundary.point.negative;
  };
  if (!rational && std::ranges::any_of(system.boundaries, is_minus_infinity))
    result.push_back(classified(system, {"", std::nullopt, true}, system.field));
  result.push_back(classified(system, {}, system.field));
  return result;
}

}  // namespace qnmasym::inline formal
