#pragma once

#include "modes/bounds/local_waves.h"

namespace qnmasym::inline modes {

/// A finite boundary, or the middle of the whole line, and the way into the region.
struct Anchor {
  const BoundaryAlgebra* side;
  double origin;
  int direction;
  double interval;                   // to the other boundary
  double nearest = 0, farthest = 0;  // the distances of other singular points, and of the last break
  double least_length = 0;           // of a wave near the origin, if that is no boundary
  double first = 0, last = 0;        // the distances between which the potential is sampled
};

/// One or two. The `features` are the singular points and breaks. Throws InputError if a boundary is not
/// real.
std::vector<Anchor> anchors_of(const SymbolicProblem& problem, const Evaluator& evaluate, LocalWaves& waves,
                               const std::vector<Complex>& features);

}  // namespace qnmasym::inline modes
