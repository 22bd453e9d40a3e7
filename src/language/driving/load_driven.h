#pragma once

#include <array>
#include <vector>

#include "language/semantics/load.h"
#include "system/driven_system.h"

namespace qnmasym::inline language {

/// The unknowns at t = 0, and their derivatives by t. Each is the name of an option, and NAME = EXPR.
using InitialData = std::array<std::vector<Setting>, 2>;

/// As load_system, with the sources. Throws InputError.
DrivenSystem load_driven_system(const Source& source, const LoadOptions& options,
                                const InitialData& data = {});

}  // namespace qnmasym::inline language
