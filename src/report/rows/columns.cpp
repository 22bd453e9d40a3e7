#include "report/rows/columns.h"

#include <algorithm>
#include <cstdlib>
#include <string_view>

namespace qnmasym::inline report {
namespace {

bool is_plain_number(std::string_view cell) {
  if (cell.starts_with('+') || cell.find_first_not_of("0123456789.e+-") != std::string_view::npos)
    return false;
  const std::string text(cell);
  char* end = nullptr;
  std::strtod(text.c_str(), &end);
  return *end == '\0';
}

/// Also behind apostrophes of its own, so that reading can tell those from the guard.
bool looks_like_formula(std::string_view cell) {
  const size_t first = cell.find_first_not_of('\'');
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\r").find(cell[first]) != std::string_view::npos && !is_plain_number(cell);
}

}  // namespace

std::string aligned(const std::vector<Cells>& lines, const std::string& indent) {
  std::vector<size_t> widths;
  for (const Cells& cells : lines) {
    widths.resize(std::max(widths.size(), cells.size()));
    for (size_t i = 0; i < cells.size(); ++i) widths[i] = std::max(widths[i], cells[i].size());
  }
  std::string text;
  for (const Cells& cells : lines) {
    std::string line = indent;
    for (size_t i = 0; i < cells.size(); ++i) {
      if (widths[i] > 0) line += cells[i] + std::string(widths[i] + 2 - cells[i].size(), ' ');
    }
    line.erase(line.find_last_not_of(' ') + 1);
    text += line + '\n';
  }
  return text;
}

std::string csv_line(const Cells& cells) {
  std::string line;
  for (const std::string& cell : cells) {
    if (&cell != cells.data()) line += ',';
    const bool quoted = cell.find_first_of(",\"") != std::string::npos;
    if (quoted) line += '"';
    if (looks_like_formula(cell)) line += '\'';
    for (const char c : cell) line.append(c == '"' ? 2 : 1, c);
    if (quoted) line += '"';
  }
  return line + '\n';
}

Cells csv_cells(const std::string& line) {
  Cells cells(1);
  bool quoted = false;
  for (size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '"') {
      if (!quoted && i > 0 && line[i - 1] == '"') cells.back() += '"';
      quoted = !quoted;
    } else if (line[i] == ',' && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += line[i];
    }
  }
  for (std::string& cell : cells) {
    if (cell.starts_with('\'') && looks_like_formula(std::string_view(cell).substr(1))) cell.erase(0, 1);
  }
  return cells;
}

}  // namespace qnmasym::inline report
