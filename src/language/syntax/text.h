#pragma once

#include <string>
#include <string_view>

namespace qnmasym::inline language {

/// The characters of a file or an option, with every kind of line ending turned into \n.
struct Text {
  std::string name;
  std::u32string characters;
};

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Bytes that are no UTF-8 are taken as
/// Windows-1252.
Text decode(const std::string& name, std::string_view bytes);

std::string to_utf8(char32_t character);

/// A position in a text.
struct Place {
  const Text* text = nullptr;
  int offset = 0;

  int line() const;
  /// Throws a LocatedError that shows the line, with a caret under this place.
  [[noreturn]] void fail(const std::string& message) const;
};

}  // namespace qnmasym::inline language
