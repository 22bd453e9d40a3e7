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

/// The same solution at values of r, scaled so that a fixed combination of its components is 1 at the
/// matching point. They lie in the layer that holds `beside`, on its side of the matching point. Throws
/// ComputeError.
std::vector<std::vector<Big>> solution_at(const Connection& connection, const Batch<Big>& batch,
                                          const std::vector<Big>& points, double beside);

}  // namespace qnmasym::inline modes
