#pragma once

#include <vector>

#include "numeric/ball.h"

// Polygons in the plane of a chart that can be deformed into the real axis without crossing a branch point of
// the solutions.
namespace qnmasym::inline modes {

struct Obstacles {
  std::vector<Complex> all;     // the finite singular points
  std::vector<Complex> branch;  // those of them that a path may not be moved across
};

/// The straight way between the corners, with a detour round each singular point that lies close to it.
/// A point exactly on the way is passed on the left if `left`.
std::vector<Complex> with_detours(const std::vector<Complex>& corners, const std::vector<Complex>& poles,
                                  bool left);

struct Approach {
  std::vector<Complex> corners;
  int turns = 0;  // round the origin, by which the argument of the first corner exceeds its principal value
};

/// From a point at least `radius` from the origin in the direction `angle`, to `end` on the real axis.
Approach from_infinity(double radius, double angle, double end, const Obstacles& obstacles);

}  // namespace qnmasym::inline modes
