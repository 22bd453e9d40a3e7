#include "table/printed_number.h"

#include <algorithm>
#include <array>

#include "support/limits.h"

namespace qnmasym::inline table {
namespace {

/// Within the range of a Wide, with room for squares.
constexpr int largest_exponent = 2'000;

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool skip(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

bool skip_any(std::string_view& text, std::string_view characters) {
  if (text.empty() || characters.find(text[0]) == std::string_view::npos) return false;
  text.remove_prefix(1);
  return true;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, std::ranges::find_if_not(text, is_digit) - text.begin());
  text.remove_prefix(digits.size());
  return digits;
}

int take_sign(std::string_view& text) {
  if (skip(text, "-")) return -1;
  skip(text, "+");
  return 1;
}

/// All that follows the mantissa.
std::optional<int> parse_exponent(std::string_view text, bool has_fraction) {
  constexpr int saturated = 1'000'000;
  if (text.empty()) return 0;
  const bool marked = skip_any(text, "eEdDqQ") || skip(text, "*^") || skip(text, "*10^");
  const bool fortran_without_letter = has_fraction && text.size() == 4 && (text[0] == '-' || text[0] == '+');
  if (!marked && !fortran_without_letter) return std::nullopt;
  const int sign = take_sign(text);
  const std::string_view digits = take_digits(text);
  if (digits.empty() || !text.empty()) return std::nullopt;
  int exponent = 0;
  for (const char digit : digits) exponent = std::min(10 * exponent + (digit - '0'), saturated);
  return sign * exponent;
}

}  // namespace

Rational PrintedNumber::exact() const {
  if (digits.empty()) return {};
  const Rational size = Rational::parse(digits) * Rational(10).pow(exponent);
  return value < 0 ? -size : size;
}

std::optional<PrintedNumber> parse_number(std::string_view text) {
  if (std::ssize(text) > 2 * limits::digits) return std::nullopt;
  const int sign = take_sign(text);
  const std::string_view whole = take_digits(text);
  const std::string_view fraction = skip_any(text, ".,") ? take_digits(text) : std::string_view();
  if (whole.empty() && fraction.empty()) return std::nullopt;
  if (skip(text, "`")) text.remove_prefix(std::min(text.find_first_not_of("`.0123456789"), text.size()));
  const std::optional<int> exponent = parse_exponent(text, !fraction.empty());
  if (!exponent) return std::nullopt;

  PrintedNumber number{std::string(whole).append(fraction), *exponent - static_cast<int>(fraction.size())};
  number.digits.erase(0, number.digits.find_first_not_of('0'));
  const long magnitude = number.exponent + std::ssize(number.digits);
  if (number.digits.empty() || magnitude < -largest_exponent) return PrintedNumber{};
  number.value =
      magnitude <= largest_exponent ? wide::from_decimal(number.digits, number.exponent) : wide::infinity;
  number.value *= sign;
  return number;
}

bool is_missing_value(std::string_view text) {
  static constexpr std::array words{"nan",     "inf",           "infinity",        "na",    "n/a",
                                    "null",    "indeterminate", "complexinfinity", "none",  "#n/a",
                                    "#div/0!", "#num!",         "#value!",         "#ref!", "#name?"};
  take_sign(text);
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return std::ranges::find(words, lower) != words.end();
}

}  // namespace qnmasym::inline table
