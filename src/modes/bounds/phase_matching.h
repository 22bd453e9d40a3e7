#pragma once

#include "modes/problem/numeric_problem.h"

// Above the turning frequencies each wave travels alone, unless another one keeps step with it. Then even a
// weak coupling can feed it. Both functions give 0 if that cannot happen.
namespace qnmasym::inline modes {

/// The largest frequency at which a sine or a cosine in the coefficients reflects a wave in phase.
double bragg_frequency(const NumericProblem& problem, LocalWaves& waves);

/// Between walls, half of that up to which the potentials can make up for the difference of two speeds.
double crossing_frequency(const NumericProblem& problem, LocalWaves& waves);

}  // namespace qnmasym::inline modes
