#include "report/page.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace qnmasym::inline report {
namespace {

constexpr size_t text_width = 100, latex_width = 200;

constexpr const char* preamble = R"(\documentclass{article}
\usepackage{amsmath}
\usepackage[margin=2cm]{geometry}
\setcounter{MaxMatrixCols}{64}
\allowdisplaybreaks
\raggedright
\setlength{\parskip}{1ex}
\setlength{\lineskip}{1ex}
\begin{document}
)";

/// TeX reads a bounded number of characters from one line.
std::string folded(std::string text) {
  for (size_t at = text.find(' ', latex_width); at != std::string::npos;
       at = text.find(' ', at + latex_width)) {
    text[at] = '\n';
  }
  return text;
}

std::vector<size_t> column_widths(const std::vector<std::vector<std::string>>& rows) {
  std::vector<size_t> widths(rows[0].size());
  for (const auto& row : rows) {
    for (size_t j = 0; j < row.size(); ++j) widths[j] = std::max(widths[j], row[j].size());
  }
  return widths;
}

}  // namespace

std::string Page::math(const std::string& formula) const {
  return latex_ ? "$\\displaystyle " + formula + "$" : formula;
}

void Page::heading(const std::string& text) {
  if (!body_.empty()) body_ += '\n';
  body_ += latex_ ? "\\subsection*{" + text + "}\n" : text + '\n';
}

void Page::line(int depth, const std::string& text) {
  if (latex_) {
    body_ += (depth > 0 ? fmt::format("\\hspace*{{{}em}}", depth) : "") + folded(text) + "\\par\n";
  } else {
    body_.append(2 * static_cast<size_t>(depth), ' ').append(text) += '\n';
  }
}

void Page::sum(int depth, const std::string& left, const std::vector<std::string>& terms) {
  std::string current = left + " " + (terms.empty() ? "0" : terms[0]);
  int indent = depth;
  for (size_t k = 1; k < terms.size(); ++k) {
    const std::string next = terms[k][0] == '-' ? " - " + terms[k].substr(1) : " + " + terms[k];
    if (current.size() + next.size() > (latex_ ? latex_width : text_width)) {
      line(std::exchange(indent, depth + 2), math(current));
      current = latex_ ? "{}" + next : next.substr(1);
    } else {
      current += next;
    }
  }
  line(indent, math(current));
}

void Page::matrix(int depth, const std::string& name, const std::vector<std::vector<std::string>>& rows) {
  const std::vector<size_t> widths = column_widths(rows);
  size_t total = 0;
  for (const size_t width : widths) total += width + 2;
  if (total > (latex_ ? latex_width : text_width)) {
    line(depth, math(name) + " has the non-zero entries");
    for (size_t i = 0; i < rows.size(); ++i) {
      for (size_t j = 0; j < widths.size(); ++j) {
        if (rows[i][j] != "0") line(depth + 1, math(fmt::format("({}, {}): {}", i + 1, j + 1, rows[i][j])));
      }
    }
    return;
  }
  if (latex_) {
    std::string text;
    for (const auto& row : rows)
      text += fmt::format("{}{}", text.empty() ? "" : " \\\\ ", fmt::join(row, " & "));
    line(depth, math(name + " = \\begin{pmatrix} " + text + " \\end{pmatrix}"));
    return;
  }
  for (size_t i = 0; i < rows.size(); ++i) {
    std::string text = i == 0 ? name + " = [[" : std::string(name.size() + 4, ' ') + "[";
    for (size_t j = 0; j < widths.size(); ++j)
      text += fmt::format("{}{:>{}}", j == 0 ? "" : ", ", rows[i][j], widths[j]);
    line(depth, text + (i + 1 == rows.size() ? "]]" : "],"));
  }
}

std::string Page::finished() const { return latex_ ? preamble + body_ + "\\end{document}\n" : body_; }

}  // namespace qnmasym::inline report
