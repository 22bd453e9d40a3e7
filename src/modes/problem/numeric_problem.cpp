#include "modes/problem/numeric_problem.h"

#include "modes/separation/constants.h"
#include "support/errors.h"

namespace qnmasym::inline modes {

NumericProblem::NumericProblem(std::shared_ptr<const SymbolicProblem> problem, Valuation parameters,
                               Arguments typical, const Layout* known)
    : symbolic(std::move(problem)),
      evaluate(std::move(parameters)),
      functions(system()),
      usual(std::move(typical)) {
  if (!symbolic->blocks.empty()) {
    constants = std::make_shared<const SeparationConstants>(*symbolic, evaluate.parameters());
    std::ranges::copy(constants->starts(), std::back_inserter(usual));
  }
  functions.append_typical(usual);
  layout = known != nullptr ? *known : lay_out(*symbolic, evaluate, usual);
  selections.reserve(symbolic->sides.size());
  for (const BoundaryAlgebra& side : symbolic->sides)
    selections.emplace_back(side, evaluate, usual, layout.scale);
}

template <class T>
PerLane<T, bool> NumericProblem::add_arguments(Batch<T>& batch) const {
  const PerLane<T, bool> lost = constants ? constants->append_to(batch) : PerLane<T, bool>{};
  const auto given = std::min(std::ssize(batch.arguments), std::ssize(usual));
  batch.arguments.insert(batch.arguments.end(), usual.begin() + given, usual.end());
  functions.fill(batch, evaluate);
  return lost;
}

void NumericProblem::refuse_frequency(Complex omega) {
  throw ComputeError("a separation constant cannot be continued to the frequency " + short_text(omega));
}

// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define QNMASYM_INSTANTIATE(T) template PerLane<T, bool> NumericProblem::add_arguments(Batch<T>&) const;
QNMASYM_FOR_EACH_NUMBER(QNMASYM_INSTANTIATE)
#undef QNMASYM_INSTANTIATE

}  // namespace qnmasym::inline modes
