#pragma once

#include "modes/determinant/connection.h"
#include "modes/solver.h"

// Single formal solutions as vectors at the matching point, scaled as `connect` states. At an irregular
// boundary with coefficients that are not rational, that scale is right only to a power of the distance at
// which the path starts. The independent variant starts elsewhere, so the error shows.
namespace qnmasym::inline scattering {

/// The component of Y on which a solution is scaled: the first that shows among its leading terms.
int scaled_component(const LocalFamily& family, int column);

/// Whether the real axis is a Stokes line of the one solution that is kept.
bool is_on_stokes_line(const Kept& kept);
/// Whether it decays against all the others along some ray.
bool has_own_ray(const BoundaryAlgebra& side, const Kept& kept);

/// One solution, summed in the direction of the real axis. On a Stokes line, `turn` = 1 or -1 picks a side.
Kept single_solution(const BoundaryAlgebra& side, const BranchSet& set, Member member, int turn = 1);

/// Gives one solution a ray on which it can come in, and returns how it departs.
Departure steer(const BoundaryAlgebra& side, Kept& kept);

/// The one solution that is kept, with the factor that the transport gives it. Throws ComputeError.
Dense<Big> carried_solution(const Connection& connection, int side, const Batch<Big>& batch, const Kept& kept,
                            Destination destination = Destination::match);

/// The same, with 1 for the coefficient of the leading z^power log(z)^k in its scaled component.
Dense<Big> scaled_solution(const Connection& connection, int side, const Batch<Big>& batch, const Kept& kept,
                           Destination destination = Destination::match);

}  // namespace qnmasym::inline scattering
