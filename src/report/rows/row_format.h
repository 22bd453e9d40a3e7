#pragma once

#include <optional>
#include <string>

#include "report/rows/rows.h"

namespace qnmasym::inline report {

/// Writes a table in any style, a point at a time, and reads back the styles that have one row to a line.
class RowFormat {
 public:
  RowFormat(RowStyle style, RowLayout layout);

  RowStyle style() const { return style_; }
  const RowLayout& layout() const { return layout_; }

  std::string header() const;
  std::string rows(const PointRows& point, bool first_point) const;
  std::string footer() const;

  /// A point with that one row; nothing if the line is no row of this table. Not for LaTeX or Mathematica.
  std::optional<PointRows> read(const std::string& line) const;
  bool starts_point(const Row& row) const;
  /// How each line of the point begins, whatever its results.
  std::string opening(const Cells& values) const;

 private:
  std::string line(const Cells& cells) const;
  Cells cells(const PointRows& point, const Row& row) const;
  Cells text_cells(const std::string& line) const;

  RowStyle style_;
  RowLayout layout_;
  Cells columns_;
  std::vector<size_t> widths_;
};

}  // namespace qnmasym::inline report
