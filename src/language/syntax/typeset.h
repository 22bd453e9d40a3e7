#pragma once

#include "language/syntax/syntax.h"
#include "language/syntax/token.h"

namespace qnmasym::inline language {

/// Refuses what a page tells by position or shape, and a copy of it no longer does: r−2 for r⁻², r* for the
/// tortoise coordinate, l beside ℓ, and a sign repeated after a line break. Throws a LocatedError.
void refuse_lost_layout(TokenSpan statement, const Text& text, const DeclaredNames& names);

/// √2 with its brackets. A copy loses the bar that shows how far a root reaches, so more than one word under
/// it is refused. Throws a LocatedError.
Tokens with_plain_roots(TokenSpan statement, const Text& text);

/// Whether a statement is from LaTeX or from a page.
bool is_typeset(TokenSpan statement, const Dialect& dialect, const Text& text);

/// Refuses factors that a copy from a page may have made of a fraction. Arguments have been marked.
void refuse_lost_fraction(TokenSpan statement, const Text& text, const DeclaredNames& names);

}  // namespace qnmasym::inline language
