#pragma once

#include <optional>

#include "modes/problem/numeric_problem.h"

namespace qnmasym::inline modes {

/// The end of a continuous spectrum along the real axis.
struct Threshold {
  Complex omega;
  bool is_crowded;  // levels accumulate there, as under an attractive Coulomb tail
};

/// That of the continuum which runs to infinity in the direction `sign`; of several, the one that ends last.
std::optional<Threshold> threshold_of_continuum(const NumericProblem& problem, int sign);

}  // namespace qnmasym::inline modes
