#pragma once

#include <optional>

#include "language/syntax/syntax.h"
#include "language/syntax/token.h"

// Pieces of a statement. The lexer has matched its brackets.
namespace qnmasym::inline language {

bool is_next(TokenSpan in, TokenKind kind, std::string_view text);
/// Takes the brackets that the tokens start with, and returns what they hold.
TokenSpan take_group(TokenSpan& in);
/// Takes one token, or brackets with all that they hold.
TokenSpan take_item(TokenSpan& in);
/// The contents of the braces, if they hold all the tokens.
TokenSpan unbraced(TokenSpan in);
/// The terms of a sum, each with the sign before it.
std::vector<TokenSpan> terms_of(TokenSpan in);
/// Whether a token outside all brackets is of this kind.
bool has_outside_brackets(TokenSpan in, TokenKind kind);
/// Whether the tokens start with something that ends a term: a sign, a comma, a closing bracket or a keyword.
bool ends_term(TokenSpan in);
/// Takes an order such as ^2 or ^{2}. It is 1 if there is no ^, and nothing if that has another exponent.
std::optional<std::string> take_order(TokenSpan& in);

/// The most that the names among the tokens hold.
Dependence dependence_of(TokenSpan in, const DeclaredNames& names);

/// The text from a token on.
inline std::u32string_view typed(const Token& token, const Text& text) {
  return std::u32string_view(text.characters).substr(token.offset);
}

/// The text from one token up to another.
inline std::u32string_view typed_between(const Token& first, const Token& next, const Text& text) {
  return typed(first, text).substr(0, next.offset - first.offset);
}

inline bool is_sign(const Token& token) {
  return is_one_of(token.kind, {Parser::token::PLUS, Parser::token::MINUS});
}

inline void append(Tokens& out, TokenSpan tokens) { out.insert(out.end(), tokens.begin(), tokens.end()); }

}  // namespace qnmasym::inline language
