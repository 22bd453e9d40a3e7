#pragma once

#include <optional>

#include "background/draft.h"

namespace qnmasym::inline background {

/// The side, 1 for the upper one, of an end that is free or has no conditions while the other is fixed and
/// finite. 0 if there is none.
int open_side(const NonlinearProblem& problem, const Draft& guess);

/// Among the conditions of a free end, the one whose first zero places it.
const RealTape* placing_condition(const NonlinearProblem& problem, const Regime& regime, int side);

/// Solves the initial value problem towards that side, element after element, and stops at a free end where
/// its condition first holds. What the initial conditions leave open is taken from the guess. Throws
/// ComputeError if the solution ends too early.
Draft marched_draft(const NonlinearProblem& problem, const Draft& guess, int side);

}  // namespace qnmasym::inline background
