#pragma once

#include "language/syntax/syntax.h"
#include "language/syntax/token.h"

namespace qnmasym::inline language {

/// A statement in LaTeX, with its fractions, roots, functions and derivatives in plain tokens. As in TeX,
/// spaces mean nothing, so letters that are no declared name are a product. Throws a LocatedError.
Tokens without_latex(TokenSpan statement, const Text& text, const DeclaredNames& names);

/// Appends as many primes as the number says. Throws a LocatedError.
void append_primes(Tokens& out, const Token& order, const Text& text);

}  // namespace qnmasym::inline language
