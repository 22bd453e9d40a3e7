#pragma once

#include <string>

#include "modes/solver.h"
#include "scattering/estimate.h"

namespace qnmasym::inline scattering {

/// B = A_out/(2 omega dA_in/domega) at a simple mode of a system of size 2, where the solution kept at the
/// first boundary is A_out times the kept solution of the second and A_in times the other (Leaver, Phys. Rev.
/// D 34, 384). Throws ComputeError.
Estimate excitation_factor(const ModeProblem& problem, const Mode& mode, int digits);

/// That definition in words, with the scale of the solutions.
std::string excitation_convention(const ModeProblem& problem);

}  // namespace qnmasym::inline scattering
