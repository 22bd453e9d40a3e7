#pragma once

#include <vector>

#include "boundary/local_family.h"

namespace qnmasym::inline boundary {

/// The local solutions of a system whose coefficients are not rational, from its expansion at the boundary,
/// cut off. At a regular boundary that has all the terms that the exponents and the first coefficients need,
/// and Series adds the rest; if the rest has no series, the path starts where it is negligible. At an
/// irregular one its solutions only start a path on which their error dies out.
///
/// `local` has that boundary alone. Its field grows, and its rows become their expansions. Throws
/// ComputeError if there is no such model.
std::vector<LocalFamily> model_families(System& local, int sign, Wanted wanted, SideConditions& assumed);

/// For a rational system: replaces the functions of the variable in its boundary's conditions by enough of
/// their series. Throws ComputeError if they have none.
void expand_conditions(System& local, int sign, SideConditions& assumed);

}  // namespace qnmasym::inline boundary
