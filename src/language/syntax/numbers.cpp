#include "language/syntax/numbers.h"

#include <fmt/core.h>

namespace qnmasym::inline language {
namespace {

using T = Parser::token;

constexpr std::string_view digits = "0123456789", digits_and_point = "0123456789.";

size_t run_end(std::string_view text, std::string_view set, size_t from) {
  return std::min(text.find_first_not_of(set, from), text.size());
}

/// Nobody writes 1*e - 3 or 2*e - 05.
bool may_be_sum(const std::string& mantissa, const std::string& exponent) {
  const bool is_one =
      mantissa == "1" || (mantissa.starts_with("1.") && run_end(mantissa, "0", 2) == mantissa.size());
  return !is_one && exponent[1] != '0';
}

/// An option's value, or a parameter's, that is one number and no more.
bool stands_alone(TokenSpan statement, size_t k) {
  const size_t before = k - (statement[k - 1].kind == T::MINUS ? 2 : 1);
  const TokenKind kind = statement[statement[0].kind == T::FILE_GOAL ? 1 : 0].kind;
  return (before == 0 || (kind == T::PARAMETER && statement[before].kind == T::EQUALS)) &&
         is_one_of(statement[k + 1].kind, {T::END, T::COMMA});
}

}  // namespace

size_t number_length(std::string_view ascii) {
  const auto is_at = [&](size_t k, std::string_view set) {
    return k < ascii.size() && set.find(ascii[k]) != std::string_view::npos;
  };
  size_t end = run_end(ascii, digits, 0);
  const bool has_point = is_at(end, ".");
  if (has_point) end = run_end(ascii, digits, end + 1);
  if (is_at(end, "`")) end = run_end(ascii, digits_and_point, run_end(ascii, "`", end));
  size_t exponent = is_at(end, has_point ? "eEbdD" : "eE") ? end + 1 : end;
  if (ascii.substr(end).starts_with("*^")) exponent = end + 2;
  const size_t first = is_at(exponent, "+-") ? exponent + 1 : exponent;
  return exponent > end && is_at(first, digits) ? run_end(ascii, digits, first) : end;
}

void respell_numbers(Tokens& statement, const Dialect& dialect, const Text& text,
                     const DeclaredNames& names) {
  for (size_t k = 1; k + 1 < statement.size(); ++k) {
    std::string& typed = statement[k].text;
    if (statement[k].kind != T::NUMBER) continue;
    const std::string mantissa = typed.substr(0, run_end(typed, digits_and_point, 0));
    const size_t mark = typed.find_first_of("eEbdD^");
    if (mark == std::string::npos) {
      typed = mantissa;
      continue;
    }
    const std::string letter(1, typed[mark]), exponent = typed.substr(mark + 1);
    const bool is_signed = exponent[0] == '+' || exponent[0] == '-';
    const bool is_euler = mantissa.find('.') == std::string::npos &&
                          (letter == "e" ? dialect.latex : letter == "E" && dialect.mathematica);
    const bool is_name = is_signed
                             ? (is_euler || names.all.contains(letter)) && may_be_sum(mantissa, exponent)
                             : names.all.contains(letter + exponent);
    if (is_name && !stands_alone(statement, k)) {
      Place{&text, statement[k].offset}.fail(
          fmt::format("this is ambiguous: write {0}*10^({2}) for a number, or {0}*{1}{2} for a product",
                      mantissa, letter, exponent));
    }
    typed = fmt::format("{}e{}", mantissa, exponent);
  }
}

}  // namespace qnmasym::inline language
