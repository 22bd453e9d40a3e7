#pragma once

#include <string>
#include <string_view>

#include "support/encoding.h"

namespace qnmasym::inline language {

/// The characters of a file or an option, with every kind of line ending turned into \n.
struct Text {
  std::string name;
  std::u32string characters;
};

/// Decodes the bytes as decode_text does. Throws InputError past the limit on a file's size.
Text decode(const std::string& name, std::string_view bytes);

/// A position in a text.
struct Place {
  const Text* text = nullptr;
  int offset = 0;

  int line() const;
  /// FILE:LINE:COLUMN
  std::string str() const;
  /// Throws a LocatedError that shows the line, with a caret under this place.
  [[noreturn]] void fail(const std::string& message) const;
};

}  // namespace qnmasym::inline language
