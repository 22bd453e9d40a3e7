#pragma once

#include <memory>
#include <string>
#include <vector>

#include "algebra/function/tabulated.h"
#include "table/smooth_function.h"

// Tables and backgrounds as atoms.
namespace qnmasym::inline system {

using Spelling = std::function<std::string(const std::string& argument)>;

/// Its values are those of the chosen approximant. They are indeterminate outside the function's range, and
/// on a ball too wide for a first-order bound.
Tabulated tabulation(const std::shared_ptr<const SmoothFunction>& function, const Spelling& text);
Scalar tabulated_atom(Tabulated table, const Scalar& argument);

/// Those that the values need, at any depth.
std::vector<Symbol> tables_in(const std::vector<Scalar>& values);

/// Whether it varies with an unknown of a background, solved or not.
bool holds_background(const Scalar& value);

}  // namespace qnmasym::inline system
