#include "report/rows/row_format.h"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "report/rows/json_rows.h"
#include "report/rows/latex_rows.h"
#include "report/rows/mathematica_rows.h"

namespace qnmasym::inline report {
namespace {

/// Room for a sign, a point, the zeros of a small number and the digit that settles a tie.
constexpr int number_margin = 6;

bool is_valid(const RowField& field, const Cells& entry) {
  constexpr size_t longest_integer = 15;
  if (field.is_number())
    return std::ranges::all_of(entry, [](auto& c) { return exact_decimal(c).has_value(); });
  const std::string& cell = entry.front();
  if (field.kind == RowField::Kind::flag) return cell == "true" || cell == "false";
  return cell.size() <= longest_integer && cell.find_first_not_of("0123456789") == std::string::npos;
}

/// Without what JSON puts round a row: a space before it, and a comma or the closing brackets after.
std::string bare_row(std::string line) {
  if (line.ends_with(','))
    line.pop_back();
  else if (line.ends_with("]}"))
    line.resize(line.size() - 2);
  return line;
}

}  // namespace

RowFormat::RowFormat(RowStyle style, RowLayout layout)
    : style_(style), layout_(std::move(layout)), columns_(layout_.coordinates), widths_(layout_.widths) {
  widths_.resize(layout_.parameters.size() + layout_.coordinates.size());
  for (const RowField& field : layout_.fields) {
    const Cells own = field.columns();
    columns_.insert(columns_.end(), own.begin(), own.end());
    widths_.insert(widths_.end(), own.size(), field.is_number() ? layout_.digits + number_margin : 0);
    if (field.is_number()) widths_.back() = fmt::formatted_size("1e-{}", layout_.digits + 4);
  }
  columns_.insert(columns_.end(), {"status", "note"});
  Cells names;
  for (const std::string& name : layout_.parameters)
    names.push_back(std::ranges::count(columns_, name) > 0 ? "parameter_" + name : name);
  columns_.insert(columns_.begin(), names.begin(), names.end());
  widths_.resize(columns_.size());
  for (size_t i = 0; i < columns_.size(); ++i) widths_[i] = std::max(widths_[i], columns_[i].size());
}

std::string RowFormat::header() const {
  if (style_ == RowStyle::json) return R"({"format": 1, "rows": [)";
  if (style_ == RowStyle::mathematica) return "{";
  if (style_ == RowStyle::latex) return latex_header(layout_);
  return style_ == RowStyle::jsonl ? "" : line(columns_);
}

std::string RowFormat::footer() const {
  if (style_ == RowStyle::json) return "]}\n";
  if (style_ == RowStyle::mathematica) return "}\n";
  return style_ == RowStyle::latex ? latex_footer() : "";
}

std::string RowFormat::rows(const PointRows& point, bool first_point) const {
  std::string text;
  for (const Row& row : point.rows) {
    const std::string separator = first_point && text.empty() ? "\n " : ",\n ";
    switch (style_) {
      case RowStyle::json:
        text += separator + json_row(layout_, point, row);
        break;
      case RowStyle::jsonl:
        text += json_row(layout_, point, row) + '\n';
        break;
      case RowStyle::mathematica:
        text += separator + mathematica_row(layout_, point, row);
        break;
      case RowStyle::latex:
        text += latex_row(layout_, point, row);
        break;
      default:
        text += line(cells(point, row));
    }
  }
  return text;
}

Cells RowFormat::cells(const PointRows& point, const Row& row) const {
  Cells cells = point.values;
  for (size_t i = 0; i < row.entries.size(); ++i) {
    Cells entry = row.entries[i];
    entry.resize(layout_.fields[i].columns().size());
    cells.insert(cells.end(), entry.begin(), entry.end());
  }
  cells.resize(columns_.size() - 2);
  cells.insert(cells.end(), {point.status_name(), row.note});
  return cells;
}

std::string RowFormat::line(const Cells& cells) const {
  if (style_ == RowStyle::csv) return csv_line(cells);
  std::string text;
  for (size_t i = 0; i + 1 < cells.size(); ++i)
    text += fmt::format("{:{}}  ", cells[i].empty() ? "-" : cells[i], widths_[i]);
  text += cells.back();
  text.erase(text.find_last_not_of(' ') + 1);
  return text + '\n';
}

Cells RowFormat::text_cells(const std::string& line) const {
  Cells cells;
  std::istringstream stream(line);
  for (std::string word; cells.size() + 1 < columns_.size() && stream >> word;)
    cells.push_back(word == "-" ? "" : word);
  std::getline(stream >> std::ws, cells.emplace_back());
  return cells;
}

std::optional<PointRows> RowFormat::read(const std::string& line) const {
  const Cells cells = style_ == RowStyle::csv ? csv_cells(line)
                      : style_ == RowStyle::text
                          ? text_cells(line)
                          : json_cells(layout_, style_ == RowStyle::json ? bare_row(line) : line);
  if (cells.size() != columns_.size()) return {};
  auto next = cells.begin();
  const auto take = [&next](size_t count) {
    next += static_cast<long>(count);
    return Cells(next - static_cast<long>(count), next);
  };
  PointRows point;
  point.values = take(layout_.parameters.size() + layout_.coordinates.size());
  Row& row = point.rows.front();
  for (const RowField& field : layout_.fields) {
    Cells entry = take(field.columns().size());
    if (std::ranges::all_of(entry, &std::string::empty)) entry.clear();
    if (!entry.empty() && !is_valid(field, entry)) return {};
    row.entries.push_back(entry);
  }
  if (std::ranges::all_of(row.entries, &Cells::empty)) row.entries.clear();
  for (size_t i = 0; i < row.entries.size(); ++i) {
    const RowField::Kind kind = layout_.fields[i].kind;
    if (row.entries[i].empty() && kind != RowField::Kind::complex && kind != RowField::Kind::real) return {};
  }
  row.note = cells.back();
  for (const PointStatus status : {PointStatus::ok, PointStatus::incomplete, PointStatus::failed}) {
    point.status = status;
    if (point.status_name() == *next) return point;
  }
  return {};
}

bool RowFormat::starts_point(const Row& row) const {
  return row.entries.empty() || layout_.fields.front().kind != RowField::Kind::place ||
         row.entries[0][0] == "0";
}

std::string RowFormat::opening(const Cells& values) const {
  PointRows point;
  point.values = values;
  if (style_ == RowStyle::jsonl) {
    const std::string text = json_row(layout_, point, {});
    return text.substr(0, text.rfind(R"("status")"));
  }
  std::string text = line(values);
  text.pop_back();
  return text;
}

}  // namespace qnmasym::inline report
