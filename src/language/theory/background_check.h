#pragma once

#include <optional>

#include "language/syntax/text.h"
#include "system/system.h"
#include "theory/on_shell.h"
#include "theory/theory.h"

namespace qnmasym::inline language {

/// Fails at `place` unless the residuals are zero: exactly, or within the error of the tables and the solved
/// functions in them. In that case it gives the algebra in which they vanish.
std::optional<OnShell> check_background(const std::vector<BackgroundEquation>& equations,
                                        const System& system, const Place& place);

}  // namespace qnmasym::inline language
