#pragma once

#include <set>
#include <string>
#include <vector>

#include "language/syntax/text.h"

namespace qnmasym::inline language {

/// A text in plain ASCII and without comments: r² − ω becomes r^(2) - omega. A command of LaTeX that
/// has a meaning of its own, such as \frac, stays.
struct Transcript {
  /// Stands on both sides of the name of a Greek letter, which may be a word of its own or part of one.
  static constexpr char letter_edge = '\1';
  /// Stands for a command of LaTeX that only sets type, such as \left. It counts as a space.
  static constexpr char latex_mark = '\2';
  /// Stands for the next of `strings`.
  static constexpr char string_mark = '\3';
  /// Stands for & or \\, which may part two formulas as well as lay out one.
  static constexpr char cell_mark = '\4';
  /// Stands before a lowered index, which has edges like a letter.
  static constexpr char index_mark = '\5';

  std::string ascii;
  std::vector<int> offsets;          // in the text, of each character and of the end
  std::vector<std::string> strings;  // what stood in quotes, in UTF-8
};

/// The name of a Greek letter between its edges.
inline std::string greek_word(std::string_view name) {
  return Transcript::letter_edge + std::string(name) + Transcript::letter_edge;
}

/// Throws a LocatedError at a character that means nothing in a system file. φ and ε are what keyboards give
/// for phi and epsilon, but they are varphi and varepsilon where the text, or the `names` of its file, tell
/// two shapes apart. Only a file has comments that start with #.
Transcript transcribe(const Text& text, const std::set<std::string>& names, bool is_file);

}  // namespace qnmasym::inline language
