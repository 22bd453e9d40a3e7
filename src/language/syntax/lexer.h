#pragma once

#include <string>
#include <vector>

#include "language/syntax/syntax.h"
#include "language/syntax/token.h"

namespace qnmasym::inline language {

/// The tokens of a text, after one that names the goal. Each statement ends in an END token, and brackets
/// match. The names that it declares are added to `names`. Throws a LocatedError.
std::vector<Token> tokenize(const Text& text, Goal goal, DeclaredNames& names);

/// Feeds tokens to the parser, each with a leaf of the tree as its value.
class TokenStream {
 public:
  TokenStream(std::vector<Token> tokens, Syntax& syntax) : tokens_(std::move(tokens)), syntax_(syntax) {}

  int next(Node** value);
  /// Reports that the last token read is none of the `expected` ones.
  [[noreturn]] void reject(const std::vector<std::string>& expected) const;

 private:
  std::vector<Token> tokens_;
  Syntax& syntax_;
  size_t read_ = 0;
  const Node* last_ = nullptr;
};

}  // namespace qnmasym::inline language
