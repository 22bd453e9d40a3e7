#pragma once

#include "language/semantics/load.h"
#include "theory/theory.h"

namespace qnmasym::inline language {

/// The field equations of a file's theory, with its background's functions unknown. Throws InputError.
BackgroundProblem load_background_problem(const Source& source, const LoadOptions& options = {});

}  // namespace qnmasym::inline language
