#pragma once

#include "language/syntax/syntax.h"
#include "language/syntax/token.h"

namespace qnmasym::inline language {

/// Tells calls from products, statement by statement: f(r) from f (6/r^2 - V). It goes by what the names
/// depend on, and never by white space inside a bracket.
class Applications {
 public:
  /// What the statements declare is added to `names`.
  Applications(const Text& text, DeclaredNames& names) : text_(text), names_(names) {}

  /// The statement with an ARGUMENT token before each bracket that is no factor. An exponent before such a
  /// bracket is moved behind it. Throws a LocatedError.
  Tokens mark(TokenSpan statement, const Dialect& dialect);
  /// A name that stands before (r) anywhere in the file takes arguments in every statement.
  void note_calls(TokenSpan file);

 private:
  const Text& text_;
  DeclaredNames& names_;
  std::map<std::string, Dependence> outside_block_;
};

}  // namespace qnmasym::inline language
