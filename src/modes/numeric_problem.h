#pragma once

#include <memory>
#include <vector>

#include "boundary/selection.h"
#include "modes/layout.h"

namespace qnmasym::inline modes {

/// A problem at one set of parameter values. Its parts refer to each other, so it does not move.
struct NumericProblem {
  /// `typical` has a value for each argument; that of the frequency does not matter.
  NumericProblem(std::shared_ptr<const SymbolicProblem> problem, Valuation parameters, Arguments typical)
      : symbolic(std::move(problem)),
        evaluate(std::move(parameters)),
        usual(std::move(typical)),
        layout(lay_out(*symbolic, evaluate, usual)) {
    selections.reserve(symbolic->sides.size());
    for (const BoundaryAlgebra& side : symbolic->sides)
      selections.emplace_back(side, evaluate, usual, layout.scale);
  }

  const System& system() const { return symbolic->system; }

  std::shared_ptr<const SymbolicProblem> symbolic;
  Evaluator evaluate;
  Arguments usual;
  Layout layout;
  std::vector<Selection> selections;  // one to a side
};

}  // namespace qnmasym::inline modes
