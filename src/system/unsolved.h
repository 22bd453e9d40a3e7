#pragma once

#include <optional>
#include <string>

#include "system/system.h"

namespace qnmasym::inline system {

/// What a system holds that the mode solver does not take, if anything.
std::optional<std::string> unsolved_feature(const System& system);
/// Throws a ComputeError that names it.
void refuse_unsolved(const System& system);

}  // namespace qnmasym::inline system
