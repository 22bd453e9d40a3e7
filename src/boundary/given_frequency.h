#pragma once

#include <string>
#include <vector>

#include "boundary/selection.h"

namespace qnmasym::inline boundary {

/// What `ingoing` or `outgoing` keeps at one value of an eigenvalue that is no frequency.
struct LeavingWaves {
  std::vector<JudgedSolution> solutions;
  Kept kept;
  std::string problem;
};

/// The choice is made at large Im omega, and continued straight down to the frequency that the file gives.
/// `size` is that of the eigenvalues. Throws ComputeError if the way meets a branch point.
LeavingWaves leaving_at_given_frequency(const BoundaryAlgebra& side, const Evaluator& evaluate,
                                        const Arguments& arguments, double size);

}  // namespace qnmasym::inline boundary
