#include "report/rows/latex_rows.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "report/rows/exact_text.h"

namespace qnmasym::inline report {
namespace {

Cells headings(const RowField& field) {
  if (field.latex.empty()) return {};
  if (!field.is_number() || field.kind == RowField::Kind::real) return {field.latex};
  return {R"(\mathrm{Re}\,)" + field.latex, R"(\mathrm{Im}\,)" + field.latex};
}

std::string latex_decimal(const std::string& decimal) {
  const size_t exponent = decimal.find('e');
  if (exponent == std::string::npos) return decimal;
  return fmt::format(R"({}\times 10^{{{}}})", decimal.substr(0, exponent), decimal.substr(exponent + 1));
}

std::string latex_line(Cells formulas) {
  for (std::string& formula : formulas) formula = formula.empty() ? "--" : "$" + formula + "$";
  return fmt::format(R"({} \\)", fmt::join(formulas, " & "));
}

}  // namespace

std::string latex_header(const RowLayout& layout) {
  const Notation notation(Style::latex);
  Cells cells;
  for (const std::string& name : layout.parameters) cells.push_back(notation.name(name));
  for (const std::string& name : layout.coordinates) cells.push_back(notation.name(name));
  for (const RowField& field : layout.fields) {
    for (const std::string& heading : headings(field)) cells.push_back(heading);
  }
  return fmt::format("\\begin{{tabular}}{{{}}}\n\\hline\n{}\n\\hline\n", std::string(cells.size(), 'l'),
                     latex_line(cells));
}

std::string latex_row(const RowLayout& layout, const PointRows& point, const Row& row) {
  Cells cells;
  for (const std::string& value : point.values)
    cells.push_back(exact_decimal(value) ? latex_decimal(value) : exact_text(value, Style::latex));
  std::string comment = point.status_name() == "ok" ? "" : point.status_name();
  for (size_t i = 0; i < layout.fields.size(); ++i) {
    const RowField& field = layout.fields[i];
    const Cells entry = i < row.entries.size() ? row.entries[i] : Cells();
    for (size_t k = 0; k < headings(field).size(); ++k)
      cells.push_back(entry.empty() ? "" : latex_decimal(entry[k]));
    if (field.latex.empty() && !entry.empty() && entry.front() != field.usual)
      add_remark(comment, field.kind == RowField::Kind::flag ? field.key : field.key + " " + entry.front());
  }
  add_remark(comment, row.note);
  return latex_line(cells) + (comment.empty() ? "" : " % " + comment) + '\n';
}

std::string latex_footer() { return "\\hline\n\\end{tabular}\n"; }

}  // namespace qnmasym::inline report
