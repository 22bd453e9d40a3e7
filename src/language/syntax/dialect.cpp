#include "language/syntax/dialect.h"

#include "language/syntax/latex.h"

namespace qnmasym::inline language {
namespace {

using T = Parser::token;

bool is_derivative(const Token& token) {
  return token.text == "diff" && is_one_of(token.kind, {T::FUNCTION, T::METHOD});
}

void append_derivative(Tokens& out, const Token& function, const Token& operand, const Token& variable,
                       const Token& order) {
  const Token comma = implied(T::COMMA, function, ",");
  out.insert(out.end(), {function, implied(T::OPEN, function, "("), operand, comma, variable, comma, order,
                         implied(T::CLOSE, function, ")")});
}

/// Rewrites the derivative that the tokens start with, if they do, and returns how many it took.
size_t rewrite_derivative(TokenSpan in, Tokens& out) {
  // Derivative[2][u][r]
  if (is_derivative(in[0]) &&
      starts_with(in, {T::FUNCTION, T::OPEN_LIST, T::NUMBER, T::CLOSE_LIST, T::OPEN_LIST, T::NAME,
                       T::CLOSE_LIST, T::OPEN_LIST, T::NAME, T::CLOSE_LIST})) {
    append_derivative(out, in[0], in[5], in[8], in[2]);
    return 10;
  }
  // Maple's D(u)(r)
  if (is_derivative(in[0]) &&
      starts_with(in, {T::FUNCTION, T::OPEN, T::NAME, T::CLOSE, T::OPEN, T::NAME, T::CLOSE})) {
    append_derivative(out, in[0], in[2], in[5], implied(T::NUMBER, in[0], "1"));
    return 7;
  }
  // (u^\[Prime]\[Prime])[r], as a Mathematica notebook copies u''[r]
  if (starts_with(in, {T::OPEN, T::NAME, T::POWER, T::PRIME})) {
    size_t end = 3;
    while (starts_with(in.subspan(end), {T::PRIME})) ++end;
    if (!starts_with(in.subspan(end), {T::CLOSE, T::OPEN_LIST, T::NAME, T::CLOSE_LIST})) return 0;
    append_derivative(out, implied(T::FUNCTION, in[0], "diff"), in[1], in[end + 2],
                      implied(T::NUMBER, in[0], std::to_string(end - 3)));
    return end + 4;
  }
  return 0;
}

Tokens with_plain_derivatives(TokenSpan in) {
  Tokens out;
  while (!in.empty()) {
    const size_t taken = rewrite_derivative(in, out);
    const bool raises_prime = starts_with(in, {T::POWER, T::PRIME});
    // Maxima's 'diff
    const bool quotes = starts_with(in, {T::PRIME, T::FUNCTION}) && is_derivative(in[1]) &&
                        (out.empty() || !ends_operand(out.back().kind));
    if (taken == 0 && !raises_prime && !quotes) out.push_back(in[0]);
    in = in.subspan(std::max<size_t>(taken, 1));
  }
  return out;
}

/// A lone E is more likely an energy that was not declared, unless a program printed the statement.
void name_constants(Tokens& tokens, const Dialect& dialect, const DeclaredNames& names) {
  const bool printed = dialect.mathematica || std::ranges::any_of(tokens, is_derivative);
  const bool latex = dialect.latex || dialect.latex_letters;
  for (size_t k = 0; k + 1 < tokens.size(); ++k) {
    Token& token = tokens[k];
    if (token.kind != T::NAME || names.all.contains(token.text)) continue;
    const bool raised = tokens[k + 1].kind == T::POWER;
    if (token.text == "pi" || token.text == "Pi") {
      token = implied(T::CONSTANT, token, "pi");
    } else if ((token.text == "E" && (raised || printed)) || (token.text == "e" && latex)) {
      token = implied(T::CONSTANT, token, "e");
    } else if (token.text == "i" && latex) {
      token.text = "I";
    }
  }
}

/// In Mathematica a space is a * like any other, so 1/2 u[r] has one reading.
Tokens with_products_written(TokenSpan in) {
  Tokens out;
  for (const Token& token : in) {
    if (!out.empty() && ends_operand(out.back().kind) && starts_operand(token.kind) &&
        (out.back().kind != T::NUMBER || token.kind != T::NUMBER)) {
      out.push_back(implied(T::TIMES, token, "*"));
    }
    out.push_back(token);
  }
  return out;
}

Tokens plain_statement(TokenSpan statement, const Text& text, const DeclaredNames& names) {
  const Dialect dialect = statement.back().dialect;
  Tokens tokens = with_plain_derivatives(statement);
  if (dialect.latex) tokens = without_latex(tokens, text, names);
  name_constants(tokens, dialect, names);
  return dialect.mathematica && !dialect.latex ? with_products_written(tokens) : tokens;
}

}  // namespace

Tokens in_plain_syntax(TokenSpan tokens, const Text& text, const DeclaredNames& names) {
  Tokens out;
  out.reserve(tokens.size());
  while (!tokens.empty()) {
    const size_t end = std::ranges::find(tokens, T::END, &Token::kind) - tokens.begin();
    const size_t length = std::min(end + 1, tokens.size());
    Tokens statement = plain_statement(tokens.first(length), text, names);
    std::ranges::move(statement, std::back_inserter(out));
    tokens = tokens.subspan(length);
  }
  return out;
}

}  // namespace qnmasym::inline language
