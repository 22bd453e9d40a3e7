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

  bool any_latex() const { return latex || latex_letters; }
};

/// What stands between a token and the one before it.
enum class Gap : std::uint8_t { none, space, implied };

struct Token {
  TokenKind kind;
  int offset;
  std::string text;
  Dialect dialect;  // of the statement that an END token ends
  Gap gap = Gap::implied;
  bool has_letter = false;  // whether a name holds a Greek letter, or one in a font of its own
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
  return is_one_of(kind, {T::NAME, T::NUMBER, T::CONSTANT, T::PRIME, T::CLOSE, T::CLOSE_LIST});
}

inline bool divides_statement(TokenKind kind) {
  using T = Parser::token;
  return (kind >= T::FILE_GOAL && kind <= T::REPORT) ||
         is_one_of(kind, {T::EQUALS, T::CONDITION, T::KEEP, T::WHERE, T::NEAR, T::JUMP_MATRIX, T::END});
}

inline bool opens(const Token& token) {
  return is_one_of(token.kind, {Parser::token::OPEN, Parser::token::OPEN_LIST});
}

inline bool closes(const Token& token) {
  return is_one_of(token.kind, {Parser::token::CLOSE, Parser::token::CLOSE_LIST});
}

inline TokenSpan take(TokenSpan& tokens, size_t count) {
  const TokenSpan taken = tokens.first(count);
  tokens = tokens.subspan(count);
  return taken;
}

/// A token that the text lacks, at the place of another.
inline Token implied(TokenKind kind, const Token& where, std::string text) {
  return {kind, where.offset, std::move(text), {}};
}

}  // namespace qnmasym::inline language
