#pragma once

#include "modes/determinant.h"
#include "modes/spectrum.h"

namespace qnmasym::inline modes {

/// The solution that both boundaries keep at a mode, at evenly spaced points. Towards an infinite boundary
/// they span a few wavelengths. Throws ComputeError.
Profile radial_profile(const Determinant& determinant, const Mode& mode, int points);

/// The same for any eigenvalue problem, at arguments that are exact to half the precision.
Profile profile_at(const Connection& connection, Batch<Big> batch, int points);

}  // namespace qnmasym::inline modes
