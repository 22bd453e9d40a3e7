#pragma once

#include "language/syntax/syntax.h"
#include "language/syntax/token.h"

namespace qnmasym::inline language {

/// Refuses an exponent or an argument that a reader may take to reach further than the grammar does, as in
/// r^1/2 and cos(l + 1)x. The tokens are in plain syntax. Throws a LocatedError.
void refuse_open_ends(TokenSpan statement, const Dialect& dialect, const Text& text,
                      const DeclaredNames& names);

}  // namespace qnmasym::inline language
