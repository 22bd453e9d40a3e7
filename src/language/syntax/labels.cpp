#include "language/syntax/labels.h"

#include "language/syntax/token_spans.h"

namespace qnmasym::inline language {
namespace {

using T = Parser::token;

/// k^+ and V^-(r) may be names.
void refuse_raised_sign(TokenSpan in, const Text& text) {
  if (in[0].kind != T::POWER || !is_sign(in[1])) return;
  if (in[2].gap == Gap::space || (in[1].kind == T::PLUS && in[2].kind != T::NUMBER) ||
      starts_with(in.subspan(2), {T::OPEN, T::NAME, T::CLOSE}))
    Place{&text, in[1].offset}.fail(
        "this is ambiguous: write a^(-b) for a power, or a name such as a_minus or a_plus");
}

/// V^{l} and V^{lm}, where V depends on l.
void refuse_raised_index(TokenSpan in, const Text& text, const DeclaredNames& names) {
  const auto held = names.held.find(in[0].text);
  if (in[1].kind != T::POWER || held == names.held.end() || !in.back().dialect.any_latex()) return;
  take(in, 2);
  const TokenSpan index = unbraced(take_item(in));
  if (index.empty() || std::ranges::count(index, T::NAME, &Token::kind) != std::ssize(index)) return;
  if (held->second.contains(index[0].text) ||
      (!names.all.contains(index[0].text) && held->second.contains(index[0].text.substr(0, 1))))
    Place{&text, index[0].offset}.fail("this is ambiguous: write (V)^l for a power, or leave out a label");
}

/// a, 3a, 2-13 or A-1, with no space.
bool is_label(TokenSpan in, const DeclaredNames& names) {
  if (in.size() == 1) return in[0].text == "a" || in[0].text == "b" || in[0].text == "c";
  if (in.size() < 2 ||
      std::ranges::any_of(in.subspan(1), [](const Token& token) { return token.gap == Gap::space; }))
    return false;
  if (in.size() > 2 && in[1].kind == T::MINUS && in[2].kind == T::NUMBER &&
      (in[0].kind == T::NUMBER || (in[0].text.size() == 1 && in[0].text[0] <= 'E'))) {
    take(in, 2);
    if (in.size() == 1) return true;
  }
  return in.size() == 2 && in[0].kind == T::NUMBER &&
         (in[1].kind == T::PRIME ||
          (in[1].text.size() == 1 && in[1].text[0] >= 'a' && !names.is_variable(in[1].text)));
}

/// What stands apart from a formula is no factor of it, but its number or a remark.
void refuse_margin(TokenSpan in, const Text& text, const DeclaredNames& names) {
  const Token &last = take(in, 1)[0], &next = in[0];
  if (!ends_operand(last.kind) || next.gap != Gap::space ||
      !(starts_operand(next.kind) || next.kind == T::COMMAND))
    return;
  const std::u32string_view between = typed_between(last, next, text);
  const bool is_far =
      between.find(U"quad") != std::u32string_view::npos && between.find(U'\\') != std::u32string_view::npos;
  const bool is_wide = between.find(U'\n') == std::u32string_view::npos &&
                       (between.ends_with(U"   ") || between.ends_with(U'\t'));
  const bool is_bracket = opens(next), has_label = is_bracket && is_label(take_group(in), names);
  const bool is_last = is_bracket && in[0].kind == T::END;
  if (is_far || (has_label ? is_last || is_wide : is_last && is_wide)) {
    Place{&text, next.offset}.fail(
        "this is ambiguous: write * before a factor, or # before the number of an equation or a remark");
  }
}

}  // namespace

void refuse_labels(TokenSpan statement, const Text& text, const DeclaredNames& names) {
  for (; statement.size() > 2; take(statement, 1)) {
    refuse_raised_sign(statement, text);
    refuse_raised_index(statement, text, names);
    refuse_margin(statement, text, names);
  }
}

}  // namespace qnmasym::inline language
