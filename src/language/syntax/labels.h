#pragma once

#include "language/syntax/syntax.h"
#include "language/syntax/token.h"

namespace qnmasym::inline language {

/// Refuses what labels a symbol or a formula, and would pass for arithmetic: the sign of k^+, and an
/// equation's number. Throws a LocatedError.
void refuse_labels(TokenSpan statement, const Text& text, const DeclaredNames& names);

}  // namespace qnmasym::inline language
