#pragma once

#include <optional>

#include "formal/solutions.h"

namespace qnmasym::inline formal {

/// What is left of z (dY/dr - M Y) when a truncated solution is put in, without its factor
/// exp(Upsilon) z^Delta.
struct Residual {
  std::optional<Rational> power;  // of z in the dominant term; none if the solution is exact
  int log = 0;                    // the highest power of log z that goes with it
  /// Whether in every equation all terms cancel that the omitted terms of the series cannot reach.
  bool passed = true;
};

/// Substitutes exactly. It shares only the algebra with the code that finds the solutions.
Residual residual(const LocalProblem& problem, const FormalSolution& solution, int order);

}  // namespace qnmasym::inline formal
