#pragma once

#include <cstdint>
#include <vector>

#include "algebra/field/polynomial.h"
#include "algebra/linear/matrix.h"

namespace qnmasym::inline formal {

/// One transformation in the search for the exponential parts, and the system t dY/dt = A(t) Y it leads to.
struct ReductionStep {
  enum class Kind : std::uint8_t {
    start,
    split,      // keeps the block of `basis` whose leading eigenvalues are the roots of `factor`
    shift,      // takes `exponential` out
    integrate,  // the same, for all that is left in a block of size 1
    shear,      // Y = basis diag(t^powers) Z
    ramify,     // a root of t, since no shearing helps a nilpotent leading matrix
    rescale,    // returns to an earlier system, in the variable that suits `exponential`, and takes that out
  };
  Kind kind = Kind::start;
  int from = -1;  // the step whose system it transforms

  Matrix basis;
  std::vector<int> powers;
  Polynomial factor;
  Polynomial exponential;  // in 1/t

  int ramification = 1;  // x = scale t^ramification
  Scalar scale = 1;
  int pole = 0;
  std::vector<Matrix> terms;  // of t^-pole and the next power
};

}  // namespace qnmasym::inline formal
