#pragma once

#include "language/syntax/syntax.h"
#include "language/syntax/token.h"

namespace qnmasym::inline language {

/// The length of the number that a transcript starts with. Its exponent follows e, E or Mathematica's *^, or
/// after a decimal point Maxima's b or Fortran's d. Mathematica's precision, as in 1.5`20, is part of it.
size_t number_length(std::string_view ascii);

/// Gives each number of a statement the form 1.5e-3. Throws a LocatedError where its letter may be a name, as
/// in 8E-1 with an energy E.
void respell_numbers(Tokens& statement, const Dialect& dialect, const Text& text, const DeclaredNames& names);

}  // namespace qnmasym::inline language
