#pragma once

#include <vector>

#include "numeric/ball.h"

namespace qnmasym::inline modes {

/// An entry of a matrix G, as its logarithm.
struct Link {
  int from, to;
  Complex log;
};

/// A bound on the eigenvalues of G when each of its columns takes any phase: the norm of D G D^-1, for a
/// diagonal D that makes it small. It is sharp for one loop, and for a G that is similar to a unitary one.
double worst_loop_gain(int size, const std::vector<Link>& links);

}  // namespace qnmasym::inline modes
