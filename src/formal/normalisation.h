#pragma once

#include <optional>
#include <string>

#include "formal/solutions.h"
#include "system/system.h"

namespace qnmasym::inline formal {

/// Where an unknown's series is, counting through `series` and then `derived`. Throws InputError if the
/// system has no such unknown.
size_t unknown_index(const System& system, const std::string& name);
const SeriesTerms& series_of(const FormalSolution& solution, size_t unknown);

/// Moves the power of the unknown's first term into Delta and divides by its coefficient, unless it has no
/// term. Keeps the terms less than `order` powers past that one; `direction` is 1 at a finite point, else -1.
FormalSolution normalised(FormalSolution solution, size_t unknown, int order, int direction);

}  // namespace qnmasym::inline formal
