#pragma once

#include "algebra/field/valuation.h"
#include "modes/solver.h"
#include "scattering/estimate.h"

namespace qnmasym::inline continuation {

/// The parameters of the problem, with a frequency and the separation constants, in the order of the file.
Valuation valuation_at(const ModeProblem& problem, const Ball& omega, const std::vector<Ball>& constants);

/// The limit that an operand of the unknowns stands for, at a simple mode. All share one arbitrary scale.
/// Throws ComputeError if there is none.
Estimate limit_of_unknowns(const Operand& stated, const ModeProblem& problem, const Mode& mode, int digits);

}  // namespace qnmasym::inline continuation
