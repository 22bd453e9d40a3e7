#pragma once

#include "modes/determinant/determinant.h"
#include "modes/spectrum.h"

namespace qnmasym::inline modes {

/// The solution that both boundaries keep at a mode, at evenly spaced points. Towards an infinite boundary
/// they span a few wavelengths. With a `block`, it is the eigenfunction of that separation. Throws
/// ComputeError.
Profile mode_profile(const Determinant& determinant, const Mode& mode, int points,
                     std::optional<size_t> block);

/// The same for any eigenvalue problem, at arguments that are exact to half the precision.
Profile profile_at(const Connection& connection, Batch<Big> batch, int points);

}  // namespace qnmasym::inline modes
