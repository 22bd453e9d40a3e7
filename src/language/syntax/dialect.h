#pragma once

#include "language/syntax/syntax.h"
#include "language/syntax/token.h"

namespace qnmasym::inline language {

/// Rewrites what Mathematica, Maple, Maxima, SymPy and LaTeX spell in their own ways, statement by statement.
/// Names that the file declares are left alone, and `names` learns what they depend on. Throws a
/// LocatedError.
Tokens in_plain_syntax(TokenSpan tokens, const Text& text, DeclaredNames& names);

}  // namespace qnmasym::inline language
