#include "modes/numeric_problem.h"

#include "modes/separation/constants.h"
#include "support/errors.h"

namespace qnmasym::inline modes {

NumericProblem::NumericProblem(std::shared_ptr<const SymbolicProblem> problem, Valuation parameters,
                               Arguments typical)
    : symbolic(std::move(problem)), evaluate(std::move(parameters)), usual(std::move(typical)) {
  if (!symbolic->blocks.empty()) {
    constants = std::make_shared<const SeparationConstants>(*symbolic, evaluate.parameters());
    std::ranges::copy(constants->starts(), std::back_inserter(usual));
  }
  layout = lay_out(*symbolic, evaluate, usual);
  selections.reserve(symbolic->sides.size());
  for (const BoundaryAlgebra& side : symbolic->sides)
    selections.emplace_back(side, evaluate, usual, layout.scale);
}

template <class T>
PerLane<T, bool> NumericProblem::add_arguments(Batch<T>& batch) const {
  if (constants) return constants->append_to(batch);
  batch.arguments.insert(batch.arguments.end(), usual.begin() + 1, usual.end());
  return {};
}

void NumericProblem::refuse_frequency(Complex omega) {
  throw ComputeError("a separation constant cannot be continued to the frequency " + short_text(omega));
}

// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define QNMASYM_INSTANTIATE(T) template PerLane<T, bool> NumericProblem::add_arguments(Batch<T>&) const;
QNMASYM_FOR_EACH_NUMBER(QNMASYM_INSTANTIATE)
#undef QNMASYM_INSTANTIATE

}  // namespace qnmasym::inline modes
