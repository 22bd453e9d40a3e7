#pragma once

#include <string>
#include <vector>

#include "language/syntax/text.h"

namespace qnmasym::inline language {

/// A text in plain ASCII and without comments: r² − ω becomes r^(2) - omega.
struct Transcript {
  /// Stands on both sides of the name of a Greek letter, which may be a word of its own or part of one.
  static constexpr char letter_edge = '\1';

  std::string ascii;
  std::vector<int> offsets;  // in the text, of each character and of the end
};

/// Throws a LocatedError at a character that means nothing in a system file.
Transcript transcribe(const Text& text);

}  // namespace qnmasym::inline language
