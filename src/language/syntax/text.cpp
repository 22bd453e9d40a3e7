#include "language/syntax/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cstdint>

#include "support/errors.h"
#include "support/limits.h"

namespace qnmasym::inline language {
namespace {

constexpr char32_t replacement = 0xFFFD, last_character = 0x10FFFF;

bool is_surrogate(char32_t code) { return code >= 0xD800 && code < 0xE000; }

char32_t from_windows_1252(std::uint8_t byte) {
  if (byte == 0x91 || byte == 0x92) return U'’';
  if (byte == 0x96 || byte == 0x97) return U'–';
  return byte < 0xA0 ? replacement : byte;
}

std::u32string from_utf8(std::string_view bytes) {
  std::u32string result;
  result.reserve(bytes.size());
  while (!bytes.empty()) {
    const auto first = static_cast<std::uint8_t>(bytes[0]);
    const size_t length = std::max(std::countl_one(first), 1);
    char32_t code = first < 0x80 ? first : first & (0x7FU >> length);
    bool valid = first < 0x80 || (length >= 2 && length <= 4 && length <= bytes.size());
    for (size_t k = 1; valid && k < length; ++k) {
      const auto next = static_cast<std::uint8_t>(bytes[k]);
      valid = next >> 6 == 2;
      code = code << 6 | (next & 0x3FU);
    }
    valid = valid && (length == 1 || code >= 0x80) && code <= last_character && !is_surrogate(code);
    result += valid ? code : from_windows_1252(first);
    bytes.remove_prefix(valid ? length : 1);
  }
  return result;
}

/// UTF-16 or UTF-32, by the width of a unit in bytes.
std::u32string from_units(std::string_view bytes, size_t width, bool big_endian) {
  std::u32string result;
  for (size_t at = 0; at + width <= bytes.size(); at += width) {
    char32_t unit = 0;
    for (size_t k = 0; k < width; ++k) {
      unit = unit << 8 | static_cast<std::uint8_t>(bytes[at + (big_endian ? k : width - 1 - k)]);
    }
    if (unit >> 10 == 0x37 && !result.empty() && result.back() >> 10 == 0x36) {
      result.back() = 0x10000 + ((result.back() & 0x3FF) << 10 | (unit & 0x3FF));
    } else {
      result += unit;
    }
  }
  std::ranges::replace_if(
      result, [](char32_t code) { return is_surrogate(code) || code > last_character; }, replacement);
  return result;
}

/// A file starts with a byte-order mark or an ASCII character, and either shows the encoding.
std::u32string from_any_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  const auto zero = [&](size_t k) { return k < bytes.size() && bytes[k] == 0; };
  if (zero(2) && zero(3)) return from_units(bytes, 4, false);
  if (zero(0) && zero(1)) return from_units(bytes, 4, true);
  if (bytes.starts_with("\xFF\xFE"sv) || zero(1)) return from_units(bytes, 2, false);
  if (bytes.starts_with("\xFE\xFF"sv) || zero(0)) return from_units(bytes, 2, true);
  return from_utf8(bytes);
}

}  // namespace

Text decode(const std::string& name, std::string_view bytes) {
  if (std::ssize(bytes) > limits::file_bytes) {
    throw InputError(fmt::format("{} is larger than the limit of {} bytes", name, limits::file_bytes));
  }
  Text text{name, {}};
  char32_t previous = 0;
  for (const char32_t code : from_any_encoding(bytes)) {
    const bool ends_line = code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029;
    const bool skipped = code == 0xFEFF || (code == '\n' && previous == '\r');
    if (!skipped) text.characters += ends_line ? U'\n' : code;
    previous = code;
  }
  return text;
}

std::string to_utf8(char32_t character) {
  if (character < 0x80) return {static_cast<char>(character)};
  const int tail = 1 + static_cast<int>(character >= 0x800) + static_cast<int>(character >= 0x10000);
  std::string bytes{static_cast<char>(0xFF80U >> tail | character >> (6 * tail))};
  for (int k = tail - 1; k >= 0; --k) bytes += static_cast<char>(0x80 | (character >> (6 * k) & 0x3F));
  return bytes;
}

int Place::line() const {
  return 1 + static_cast<int>(std::count(text->characters.begin(), text->characters.begin() + offset, U'\n'));
}

void Place::fail(const std::string& message) const {
  constexpr size_t reach = 70;  // characters shown on each side of the caret
  const std::u32string& all = text->characters;
  const size_t here = offset;
  const size_t begin = here == 0 ? 0 : all.rfind(U'\n', here - 1) + 1;
  const size_t end = std::min(all.find(U'\n', here), all.size());
  const size_t first = here - std::min(here - begin, reach), last = std::min(end, here + reach);
  std::string shown = first > begin ? "..." : "";
  const size_t indent = shown.size() + here - first;
  for (size_t k = first; k < last; ++k) {
    const bool control = all[k] < ' ' || (all[k] >= 0x7F && all[k] < 0xA0);
    shown += control ? " " : to_utf8(all[k]);
  }
  throw LocatedError(fmt::format("{}:{}:{}: error: {}\n  {}{}\n  {}^", text->name, line(), here - begin + 1,
                                 message, shown, last < end ? "..." : "", std::string(indent, ' ')));
}

}  // namespace qnmasym::inline language
