#pragma once

#include <array>
#include <optional>

#include "numeric/ball.h"

namespace qnmasym::inline boundary {

/// The way by which solutions leave one boundary.
struct Departure {
  /// At an irregular boundary: where the ray lies in the sector in which the kept solutions decay, from 0 at
  /// the edge nearest to the real axis to 1 at the other. By default it is as near to the axis as is safe.
  std::optional<double> tilt{};
  /// At a finite regular one: the angle between the path and the straight way, as it leaves.
  double launch = 0;
};

/// Where the solutions of the two boundaries meet, and how they get there. It changes the cost and the
/// rounding of a value, never the value.
struct Route {
  Complex match;  // a value of r
  std::array<Departure, 2> departures{};
};

}  // namespace qnmasym::inline boundary
