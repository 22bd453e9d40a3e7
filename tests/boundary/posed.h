#pragma once

#include "boundary/selection.h"
#include "language/reading.h"

namespace qnmasym {

/// Both ends of a system file that has no parameters, names its lower boundary first, and has units near 1.
struct Posed {
  explicit Posed(const std::string& text) {
    const System system = load(text);
    sides.reserve(2);
    selections.reserve(2);
    for (const int index : {0, 1}) {
      sides.emplace_back(system, index, index == 0, evaluate.parameters(), Wanted::kept);
      selections.emplace_back(sides[index], evaluate, Arguments{0}, 1);
    }
  }

  Evaluator evaluate{Valuation()};
  std::vector<BoundaryAlgebra> sides;
  std::vector<Selection> selections;
};

}  // namespace qnmasym
