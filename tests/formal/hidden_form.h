#pragma once

#include <random>
#include <vector>

#include "formal/solutions.h"
#include "numeric/ball.h"

namespace qnmasym {

/// A solution's exponential part and exponent, at one choice of all roots.
struct Invariant {
  std::vector<std::pair<Rational, Complex>> exponential;  // powers of x and coefficients, dominant first
  Complex exponent;                                       // of x, fixed up to multiples of 1/ramification
  int ramification = 1;
};

/// A normal form under a random rational gauge transformation, and what the normal form shows at a glance.
struct HiddenForm {
  LocalProblem problem;
  std::vector<Invariant> invariants;  // one to a solution
  int highest_log = 0;
};

HiddenForm hidden_form(std::mt19937& random, int size);

}  // namespace qnmasym
