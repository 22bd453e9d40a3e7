#pragma once

#include "algebra/field/valuation.h"
#include "modes/solver.h"

namespace qnmasym::inline continuation {

/// The request with the guess and the window that the system's requested expressions give at these values of
/// its parameters: one under --near, or four under --window. Throws InputError.
ModeRequest with_region(ModeRequest request, const System& system, const Valuation& parameters);
ModeRequest with_region(ModeRequest request, const ModeProblem& problem);

}  // namespace qnmasym::inline continuation
