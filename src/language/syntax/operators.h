#pragma once

#include "language/syntax/syntax.h"
#include "language/syntax/token.h"

namespace qnmasym::inline language {

/// Lets each bracket of operators act on what follows it: [d/dr + V] u becomes (d/dr u + V*u). A bracket is
/// one if a term in it ends in d/dr, or in such a bracket. Throws a LocatedError.
Tokens with_operators_applied(TokenSpan statement, const Text& text, const DeclaredNames& names);

}  // namespace qnmasym::inline language
