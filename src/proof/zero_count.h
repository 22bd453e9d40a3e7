#pragma once

#include "proof/taylor_model.h"
#include "roots/rectangle.h"

// The zeros of an analytic function that a Taylor model encloses, with their multiplicities.
namespace qnmasym::inline proof {

/// Whether exactly this many lie in |d| < radius <= 1, by Rouché's theorem.
bool holds_zeros(const TaylorModel& function, size_t count, const Ball& radius);

/// Those in a rectangle of z = centre + radius d, by the argument principle. Throws Unproved unless the
/// rectangle lies in the model's disc, and its edges are shown to hold none.
long zeros_in(const TaylorModel& function, const Rectangle& area, const Ball& centre, const Ball& radius);

}  // namespace qnmasym::inline proof
