#pragma once

#include <vector>

#include "numeric/ball.h"
#include "system/system.h"

namespace qnmasym::inline report {

struct PotentialSample {
  double position;
  Complex value;  // not finite at a pole
};

/// A function of the variable alone, at even steps between the boundaries. Towards an infinite one the
/// samples end well past the last turning point. Throws InputError unless there are two boundaries on the
/// real axis.
std::vector<PotentialSample> sample_potential(const Scalar& potential, const System& system, int count);

}  // namespace qnmasym::inline report
