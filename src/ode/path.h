#pragma once

#include <vector>

#include "numeric/ball.h"

// Polygons in the plane of a coordinate that can be deformed into the real axis without crossing a branch
// point of the solutions.
namespace qnmasym::inline ode {

struct Obstacles {
  std::vector<Complex> all;     // the finite singular points
  std::vector<Complex> branch;  // those of them that a path may not be moved across
};

/// The distance of the farthest singular point from the origin.
double farthest_of(const Obstacles& obstacles);

/// The straight way between the corners, with a detour round each singular point that lies close to it.
/// A point exactly on the way is passed on the left if `left`.
std::vector<Complex> with_detours(const std::vector<Complex>& corners, const std::vector<Complex>& poles,
                                  bool left);

struct Descent {
  std::vector<Complex> corners;
  int turns = 0;  // round the origin, by which the argument of the first corner exceeds its principal value
};

/// Those turns, for a start in about that direction. On the negative real axis, rounding decides its
/// principal argument.
int turns_to(Complex start, double angle);

/// A ray leaves the real axis, at or beyond `end`, only where the sector under it holds no branch point.
double departure_point(double angle, double end, const Obstacles& obstacles);

/// From a point at least `radius` from the origin in the direction `angle`, to `end`. If that is not real
/// the way is straight, and the caller must see that it passes the branch points rightly.
/// With `spiral` it never moves away from the origin, where a high power of 1/u would lose digits.
Descent from_infinity(double radius, double angle, Complex end, const Obstacles& obstacles,
                      bool spiral = false);

/// From a point at the distance `radius` from the origin to `end`, on the circle that leaves the origin at
/// the angle `launch` to the straight way. In 1/u that is a tilted ray, as suits two singular points close
/// together.
std::vector<Complex> from_origin(double radius, double launch, Complex end);

/// How often a closed polygon goes round a point.
int winding_number(const std::vector<Complex>& polygon, Complex point);

}  // namespace qnmasym::inline ode
