#pragma once

#include "modes/bounds/turning.h"
#include "modes/problem/anchors.h"
#include "modes/problem/layout.h"

namespace qnmasym::inline modes {

/// Sets the reach of a layout that has its matching point, scale and gravity, from the turning frequencies on
/// a ladder of distances from each anchor. Lowers a scale that was taken high up a wall.
void bound_frequencies(const SymbolicProblem& problem, std::vector<Anchor> anchors,
                       TurningFrequencies& turning, Layout& layout);

}  // namespace qnmasym::inline modes
