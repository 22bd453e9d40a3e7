#pragma once

#include <string>
#include <vector>

namespace qnmasym::inline report {

using Cells = std::vector<std::string>;

/// Lines whose cells are aligned on the left, two spaces apart.
std::string aligned(const std::vector<Cells>& lines, const std::string& indent);

/// One line of RFC 4180, with its newline, and the cells of a line without it. A cell that a spreadsheet
/// would take for a formula is written with an apostrophe before it, and read without.
std::string csv_line(const Cells& cells);
Cells csv_cells(const std::string& line);

}  // namespace qnmasym::inline report
