#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace qnmasym::inline table {

/// A line of a table's file that holds something, in UTF-8, with plain spaces, signs and quotes.
struct Line {
  long number = 0;
  std::string text;  // without the mark that makes it a comment
  bool is_comment = false;
};

std::vector<Line> split_lines(std::string_view bytes);

using Cells = std::vector<std::string>;

/// Splits at a separator outside quotes, where ' ' stands for any run of blanks. The cells come trimmed and
/// without quotes; a comment at the end of the line is dropped.
Cells split_cells(std::string_view line, char separator);

/// How the rows of one file are laid out, as most of its first rows show.
class RowFormat {
 public:
  explicit RowFormat(const std::vector<Line>& lines);

  /// The number of columns, without those that are empty on the left or on the right.
  size_t width() const { return width_; }
  char separator() const { return separator_; }
  /// Has `width` cells unless the line is ragged, and none if all are empty.
  Cells cells(std::string_view line) const;

 private:
  char separator_ = ',';
  size_t indent_ = 0, width_ = 0;
};

}  // namespace qnmasym::inline table
