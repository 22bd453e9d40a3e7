#pragma once

#include <optional>
#include <string>
#include <vector>

#include "language/syntax/token.h"

// The keywords, signs and functions of system files.
namespace qnmasym::inline language {

struct Lexeme {
  std::string_view text;
  TokenKind kind;
};

std::optional<TokenKind> statement_keyword(std::string_view word);
/// The same inside a theory block.
std::optional<TokenKind> theory_keyword(std::string_view word);
std::vector<std::string> statement_keywords();
/// The longest sign that the text starts with, or null.
const Lexeme* leading_sign(std::string_view text);
/// Whether papers put an exponent on this name of a function, as in sin^2(x).
bool takes_exponent(const std::string& word);
/// Hyperbolic functions count too.
bool is_trigonometric(const std::string& word);
/// The name with varphi for phi, or the reverse; likewise for epsilon, theta and rho.
std::string other_shape(std::string name);
/// The plain name of a built-in function, however Mathematica, Maple, Maxima or SymPy spells it.
std::optional<std::string> function_name(const std::string& word);

}  // namespace qnmasym::inline language
