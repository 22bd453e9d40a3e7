#pragma once

#include <string>
#include <string_view>

namespace qnmasym::inline support {

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and turns every kind of line ending into
/// \n. Bytes that are no UTF-8 are taken as Windows-1252.
std::u32string decode_text(std::string_view bytes);

std::string to_utf8(char32_t character);

}  // namespace qnmasym::inline support
