#include "formal/singular_points.h"

#include <algorithm>
#include <numeric>

#include "algebra/field/adjoin.h"
#include "algebra/field/factor.h"
#include "formal/local_system.h"

namespace qnmasym::inline formal {
namespace {

bool has_pole(const System& system, const std::optional<Scalar>& position) {
  return std::ranges::any_of(local_system(system.matrix, system.variable, position), [](const LocalRow& row) {
    return std::ranges::any_of(
        row.numerators, [&](const Polynomial& p) { return p.valuation() <= row.denominator.valuation(); });
  });
}

std::string name_of(const System& system, const std::optional<Scalar>& position) {
  const auto found = std::ranges::find(system.points, position, &Point::position);
  return found == system.points.end() ? "" : found->name;
}

SingularPoint classified(const System& system, const std::optional<Scalar>& position, const FieldPtr& field) {
  const LocalProblem problem{system.matrix, system.variable, position, field, {}};
  SingularPoint result;
  result.point = {name_of(system, position), position};
  result.field = field;
  result.solutions = formal_solutions(problem, expand(system.matrix, system.variable, position, field), 1);
  bool meromorphic = true;
  for (const FormalSolution& solution : result.solutions) {
    if (!solution.exponential.empty())
      result.rank = std::max(result.rank, solution.exponential[0].power.abs());
    result.ramification = std::lcm(result.ramification, solution.ramification);
    meromorphic = meromorphic && solution.power.is_integer() && solution.log == 0;
  }
  if (!result.rank.is_zero()) {
    result.kind = SingularPoint::Kind::irregular;
  } else if (meromorphic) {
    result.kind = has_pole(system, position) ? SingularPoint::Kind::apparent : SingularPoint::Kind::ordinary;
  }
  return result;
}

/// The zeros of the denominators. These are norms, so some of their zeros may be no poles.
std::vector<Adjoined> candidates(const System& system) {
  Denominator common;
  for (const Scalar& entry : system.matrix.entries()) {
    common = lcm(common, depending_on(entry.denominator(), system.variable));
  }
  std::vector<Adjoined> roots;
  for (const auto& [divisor, power] : common) {
    for (const IrreducibleFactor& f :
         factor(Polynomial(Scalar(divisor->value), system.variable), system.field)) {
      const Adjoined root = adjoin_root(f.polynomial, system.field);
      roots.push_back(root);
      if (f.polynomial.degree() == 2) roots.push_back({root.field, -f.polynomial[1] - root.value});
    }
  }
  return roots;
}

}  // namespace

std::vector<SingularPoint> singular_points(const System& system) {
  const DivisionLog paused;
  std::vector<SingularPoint> result;
  for (const Adjoined& root : candidates(system)) {
    if (has_pole(system, root.value)) result.push_back(classified(system, root.value, root.field));
  }
  result.push_back(classified(system, std::nullopt, system.field));
  return result;
}

}  // namespace qnmasym::inline formal
