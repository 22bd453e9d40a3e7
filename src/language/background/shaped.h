#pragma once

#include "language/semantics/functions.h"
#include "system/tabulation.h"

// A function with its Shape, in exact algebra: the factors, times the atom of its series or the exponential
// of that.
namespace qnmasym::inline language {

/// `text` spells the whole function, and the result spells the series by it.
Tabulated shaped_tabulation(const std::shared_ptr<const SmoothFunction>& function, const Spelling& text);
/// `positions` are those of the factors.
Scalar shaped_value(Tabulated table, const std::vector<Scalar>& positions, const Scalar& argument,
                    Functions& functions);

}  // namespace qnmasym::inline language
