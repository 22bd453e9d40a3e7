#include "formal/normalisation.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "support/errors.h"

namespace qnmasym::inline formal {

size_t unknown_index(const System& system, const std::string& name) {
  std::vector<std::string> names = system.unknowns;
  for (const Eliminated& unknown : system.eliminated) names.push_back(unknown.name);
  const auto found = std::ranges::find(names, name);
  if (found != names.end()) return found - names.begin();
  throw InputError(
      fmt::format("--normalise: the system has no unknown '{}'; it has {}", name, fmt::join(names, ", ")));
}

const SeriesTerms& series_of(const FormalSolution& solution, size_t unknown) {
  const size_t size = solution.series.size();
  return unknown < size ? solution.series[unknown] : solution.derived[unknown - size];
}

FormalSolution normalised(FormalSolution solution, size_t unknown, int order, int direction) {
  const SeriesTerms& own = series_of(solution, unknown);
  // At the leading power the highest logarithm dominates.
  SeriesTerm leading = own.empty() ? SeriesTerm{0, 0, 1} : own[0];
  for (const SeriesTerm& term : own) {
    if (term.power == leading.power) leading = term;
  }
  const Scalar scale = leading.coefficient.inverse();
  solution.power += leading.power;
  for (std::vector<SeriesTerms>* part : {&solution.series, &solution.derived}) {
    for (SeriesTerms& terms : *part) {
      std::erase_if(
          terms, [&](const SeriesTerm& term) { return (term.power - leading.power) * direction >= order; });
      for (SeriesTerm& term : terms) term = {term.power - leading.power, term.log, term.coefficient * scale};
    }
  }
  return solution;
}

}  // namespace qnmasym::inline formal
