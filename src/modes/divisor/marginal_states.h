#pragma once

#include "modes/determinant/determinant.h"

namespace qnmasym::inline modes {

/// The radius of a hole round a branch point that hides no zero: `radius` or less, and not under `least`.
///
/// Towards the point the kept solutions of each boundary tend to those at the point itself, and the sine of
/// the angle between the two spaces to a constant. So it is constant on a small circle, unless a state is
/// marginal, or nearly so. Then it follows one power of the distance as far in as the nearest zero.
double radius_without_zeros(const Determinant& determinant, Complex point, double radius, double least,
                            int threads);

}  // namespace qnmasym::inline modes
