#pragma once

#include "modes/problem/numeric_problem.h"

// Above the turning frequencies each wave travels alone, unless another one keeps step with it. Then even a
// weak coupling can feed it.
namespace qnmasym::inline modes {

/// Between walls, half of that up to which the potentials can make up for the difference of two speeds; 0 if
/// there is none. If the waves `travel`, levels of different order cross too, and it takes those in.
double crossing_frequency(const NumericProblem& problem, LocalWaves& waves, bool travel);

}  // namespace qnmasym::inline modes
