#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "language/syntax/parser.h"

namespace qnmasym::inline language {

using TokenKind = Parser::token_kind_type;

/// The signs that a statement was pasted.
struct Dialect {
  bool mathematica = false;    // u[r], Exp[x] or \[Omega]
  bool latex = false;          // a command other than a Greek letter
  bool latex_letters = false;  // \omega or ^{
};

struct Token {
  TokenKind kind;
  int offset;
  std::string text;
  Dialect dialect;  // of the statement that an END token ends
};

using Tokens = std::vector<Token>;
using TokenSpan = std::span<const Token>;

inline bool is_one_of(TokenKind kind, std::initializer_list<TokenKind> kinds) {
  return std::ranges::find(kinds, kind) != kinds.end();
}

inline bool starts_with(TokenSpan tokens, std::initializer_list<TokenKind> kinds) {
  return tokens.size() >= kinds.size() &&
         std::ranges::equal(tokens.first(kinds.size()), kinds, {}, &Token::kind);
}

inline bool starts_operand(TokenKind kind) {
  using T = Parser::token;
  return is_one_of(kind,
                   {T::NAME, T::NUMBER, T::CONSTANT, T::FUNCTION, T::SQRT, T::ROOT, T::OPEN, T::OPEN_LIST});
}

inline bool ends_operand(TokenKind kind) {
  using T = Parser::token;
  return is_one_of(kind, {T::NAME, T::NUMBER, T::CONSTANT, T::ARGUMENT, T::PRIME, T::CLOSE, T::CLOSE_LIST});
}

/// A token that the text lacks, at the place of another.
inline Token implied(TokenKind kind, const Token& where, std::string text) {
  return {kind, where.offset, std::move(text), {}};
}

}  // namespace qnmasym::inline language
