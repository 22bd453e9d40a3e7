#pragma once

#include "boundary/path/planner.h"

// Paths from a finite boundary that has a neighbour: a singular point p < 0 close beside it, such as the
// inner horizon of a nearly extremal hole. There a dropped solution over a kept one goes as y^gap, with y =
// u/(u - p). So the real axis loses Re gap log(1/y) from where the series is summed.
namespace qnmasym::inline boundary {

/// The series in y is summed near y = 1, at most `farthest` from the boundary. None if there is no neighbour,
/// the series cannot take one, or there is little to gain.
std::optional<Plan> past_neighbour(const PlanRequest& request, double farthest);

/// The plain series is summed within `radius`, off the real axis, and the path is a spiral in y along which
/// |y^gap| falls. None if there is no neighbour, another singular point may lie in the way, or there is
/// little to gain, as for a real gap.
std::optional<Plan> round_neighbour(const PlanRequest& request, double radius);

/// The same spiral in u itself, where the gap is very wide and no singular point is nearer than the end, as
/// at a distant cosmological horizon.
std::optional<Plan> spiral_inwards(const PlanRequest& request, double radius);

/// The closed polygon between such a spiral and the real axis, from its real end.
std::vector<Complex> closed_by_axis(const Descent& spiral);

}  // namespace qnmasym::inline boundary
