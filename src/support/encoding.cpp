#include "support/encoding.h"

#include <algorithm>
#include <bit>
#include <cstdint>

namespace qnmasym::inline support {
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

std::u32string decode_text(std::string_view bytes) {
  std::u32string text = from_any_encoding(bytes);
  size_t length = 0;
  char32_t previous = 0;
  for (const char32_t code : text) {
    const bool ends_line = code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029;
    const bool skipped = code == 0xFEFF || (code == '\n' && previous == '\r');
    if (!skipped) text[length++] = ends_line ? U'\n' : code;
    previous = code;
  }
  text.resize(length);
  return text;
}

std::string to_utf8(char32_t character) {
  if (character < 0x80) return {static_cast<char>(character)};
  const int tail = 1 + static_cast<int>(character >= 0x800) + static_cast<int>(character >= 0x10000);
  std::string bytes{static_cast<char>(0xFF80U >> tail | character >> (6 * tail))};
  for (int k = tail - 1; k >= 0; --k) bytes += static_cast<char>(0x80 | (character >> (6 * k) & 0x3F));
  return bytes;
}

}  // namespace qnmasym::inline support
