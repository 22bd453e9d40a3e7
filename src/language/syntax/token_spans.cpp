#include "language/syntax/token_spans.h"

namespace qnmasym::inline language {
namespace {

using T = Parser::token;

}  // namespace

bool is_next(TokenSpan in, TokenKind kind, std::string_view text) {
  return !in.empty() && in[0].kind == kind && in[0].text == text;
}

TokenSpan take_group(TokenSpan& in) {
  const TokenSpan all = take_item(in);
  return all.subspan(1, all.size() - 2);
}

TokenSpan take_item(TokenSpan& in) {
  size_t end = 1;
  for (int depth = static_cast<int>(opens(in[0])); depth > 0; ++end)
    depth += static_cast<int>(opens(in[end])) - static_cast<int>(closes(in[end]));
  return take(in, end);
}

TokenSpan unbraced(TokenSpan in) {
  if (!is_next(in, T::OPEN_LIST, "{")) return in;
  TokenSpan rest = in;
  const TokenSpan inside = take_group(rest);
  return rest.empty() ? inside : in;
}

std::vector<TokenSpan> terms_of(TokenSpan in) {
  std::vector<TokenSpan> terms;
  while (!in.empty()) {
    TokenSpan rest = in;
    for (bool may_end = false; !rest.empty() && !(may_end && is_sign(rest[0]));)
      may_end = ends_operand(take_item(rest).back().kind);
    terms.push_back(take(in, in.size() - rest.size()));
  }
  return terms;
}

bool has_outside_brackets(TokenSpan in, TokenKind kind) {
  while (!in.empty()) {
    if (take_item(in)[0].kind == kind) return true;
  }
  return false;
}

bool ends_term(TokenSpan in) {
  return in.empty() || is_sign(in[0]) || closes(in[0]) || divides_statement(in[0].kind) ||
         is_one_of(in[0].kind, {T::COMMA, T::COMPARISON});
}

Dependence dependence_of(TokenSpan in, const DeclaredNames& names) {
  Dependence most = Dependence::none;
  for (const Token& token : in) {
    if (token.kind == T::NAME) most = std::max(most, names.dependence(token.text));
  }
  return most;
}

std::optional<std::string> take_order(TokenSpan& in) {
  if (starts_with(in, {T::POWER, T::NUMBER})) return take(in, 2)[1].text;
  if (starts_with(in, {T::POWER, T::OPEN_LIST, T::NUMBER, T::CLOSE_LIST})) return take(in, 4)[2].text;
  if (starts_with(in, {T::POWER, T::OPEN, T::NUMBER, T::CLOSE})) return take(in, 4)[2].text;
  return starts_with(in, {T::POWER}) ? std::nullopt : std::optional<std::string>("1");
}

}  // namespace qnmasym::inline language
