#pragma once

#include <vector>

#include "modes/problem/numeric_problem.h"

namespace qnmasym::inline modes {

/// A pole of the coefficients in the frequency towards which the waves shorten without end, as gravity waves
/// do towards 0. The determinant has an essential singularity there, and its zeros accumulate.
struct Accumulation {
  Complex omega;
  double radius;  // within which the waves are very short
};

std::vector<Accumulation> accumulations(const NumericProblem& problem);

}  // namespace qnmasym::inline modes
