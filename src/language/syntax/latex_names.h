#pragma once

#include "language/syntax/syntax.h"
#include "language/syntax/token.h"

namespace qnmasym::inline language {

/// The words of a statement in LaTeX as the names that they stand for: r_s may be rs, Mr is M r, and dr is
/// d r. A word that is none of this stays. Throws a LocatedError if one is a product in two ways.
Tokens with_latex_names(TokenSpan statement, const Text& text, const DeclaredNames& names);

}  // namespace qnmasym::inline language
