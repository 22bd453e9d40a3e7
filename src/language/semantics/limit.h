#pragma once

#include <optional>

#include "language/semantics/radicals.h"
#include "system/system.h"

namespace qnmasym::inline language {

/// The limit of a function of the variable at a point, from above (side 1) or from below (-1). Nothing, if it
/// has no finite one that its series shows. `file` has the parameters. What the limit assumes of them is
/// added to the radicals' signs, and what it divides by goes to the DivisionLog.
std::optional<Scalar> limit(const Scalar& value, Symbol variable, const Point& point, int side,
                            const System& file, Radicals& radicals);

}  // namespace qnmasym::inline language
