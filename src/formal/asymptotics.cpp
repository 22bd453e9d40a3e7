#include "formal/asymptotics.h"

#include <algorithm>

namespace qnmasym::inline formal {
namespace {

std::vector<Assumption> assumptions(const System& system, const Expansion& expansion,
                                    const DivisionLog& log) {
  for (const Scalar& value : system.nonzero) DivisionLog::record(value.inverse().denominator());
  std::vector<Assumption> list;
  for (const Divisor* divisor : log.divisors()) {
    list.push_back({Assumption::Kind::nonzero, Scalar(divisor->value), {}});
  }
  for (Assumption& item : exponent_assumptions(expansion, system.field)) list.push_back(std::move(item));
  for (const Scalar& value : system.principal_roots) {
    if (value.symbols() != 0) list.push_back({Assumption::Kind::principal_root, value, {}});
  }
  return list;
}

bool has_empty_series(const FormalSolution& solution) {
  const auto empty = [](const SeriesTerms& terms) { return terms.empty(); };
  return std::ranges::any_of(solution.series, empty) || std::ranges::any_of(solution.derived, empty);
}

}  // namespace

Asymptotics asymptotics(const System& system, const AsymptoticsRequest& request) {
  LocalProblem problem{system.matrix, system.variable, request.point.position, system.field, {}};
  for (const Eliminated& unknown : system.eliminated) problem.rows.push_back(unknown.row);

  const DivisionLog log;
  Asymptotics result;
  result.request = request;
  result.expansion = expand(problem.matrix, problem.variable, problem.position, problem.field,
                            request.steps ? &result.steps : nullptr);
  result.solutions = formal_solutions(problem, result.expansion, request.order);
  if (request.leading && std::ranges::any_of(result.solutions, has_empty_series)) {
    result.longer = formal_solutions(problem, result.expansion, request.order + look_ahead);
  }
  result.assumptions = assumptions(system, result.expansion, log);
  for (const FormalSolution& solution : result.solutions) {
    if (request.verify) result.residuals.push_back(residual(problem, solution, request.order));
  }
  return result;
}

}  // namespace qnmasym::inline formal
