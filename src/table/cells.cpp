#include "table/cells.h"

#include <algorithm>
#include <map>

#include "support/encoding.h"
#include "table/printed_number.h"

namespace qnmasym::inline table {
namespace {

constexpr auto npos = std::string_view::npos;
/// Enough rows to outvote a title that starts with a number, and a few faulty rows.
constexpr size_t sampled_rows = 100;

bool is_blank(char c) { return c == ' ' || c == '\t'; }

std::string_view trimmed(std::string_view text, std::string_view unwanted = " \t") {
  text.remove_prefix(std::min(text.find_first_not_of(unwanted), text.size()));
  return text.substr(0, text.find_last_not_of(unwanted) + 1);
}

void append_plain(std::string& text, char32_t code) {
  const bool invisible = (code >= 0x200B && code <= 0x200F) || code == 0x2060 || code == 0xAD;
  const bool space = code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x202F || code == 0x3000;
  if (space || (code < ' ' && code != '\t')) {
    text += ' ';
  } else if (code == U'−' || code == U'–') {
    text += '-';
  } else if (code == U'“' || code == U'”') {
    text += '"';
  } else if (code >= U'！' && code <= U'～') {
    text += static_cast<char>(code - U'！' + '!');  // the full-width forms of ASCII
  } else if (!invisible) {
    text += to_utf8(code);
  }
}

Line classify(long number, std::string_view text) {
  const std::string_view content = trimmed(text);
  const bool faulty_cell = is_missing_value(content.substr(0, content.find_first_of(",; \t")));
  for (const std::string_view mark : {"#", "%", "!", "//", "(*", "\"#", "```"}) {
    if (content.starts_with(mark) && !faulty_cell)
      return {number, std::string(trimmed(content, " \t#%!/(*)")), true};
  }
  // A row of a list, as Mathematica and Python print it.
  const bool listed = content.starts_with('{') || content.starts_with('[');
  return {number, std::string(listed ? trimmed(content, " \t{}[],") : text), false};
}

bool starts_with_number(std::string_view line) {
  const size_t start = line.find_first_not_of(" \t,;|\"'+-.");
  return start != npos && line[start] >= '0' && line[start] <= '9';
}

/// A comma is the last choice, since beside any other separator it is a decimal comma.
char likely_separator(std::string_view line) {
  line = trimmed(line.substr(0, line.find('#')), " \t;");
  for (const char separator : {';', '|'}) {
    if (split_cells(line, separator).size() > 1) return separator;
  }
  const Cells words = split_cells(line, ' ');
  const bool two_numbers = words.size() > 1 && !words[0].ends_with(',') && !words[1].starts_with(',') &&
                           (parse_number(words[1]) || words[0].find(',') == npos);
  if (!two_numbers || !parse_number(words[0])) return ',';
  const Cells tabbed = split_cells(line, '\t');
  return tabbed.size() > 1 && parse_number(tabbed[0]) && !tabbed[1].empty() ? '\t' : ' ';
}

template <class Value, class Measure>
Value most_common(const std::vector<std::string_view>& rows, Measure measure) {
  std::map<Value, int> votes;
  for (const std::string_view row : rows) ++votes[measure(row)];
  return std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; })->first;
}

size_t empty_on_the_left(const Cells& cells) {
  return std::ranges::find_if_not(cells, &std::string::empty) - cells.begin();
}

void drop_empty_on_the_right(Cells& cells, size_t keep) {
  while (cells.size() > keep && cells.back().empty()) cells.pop_back();
}

}  // namespace

std::vector<Line> split_lines(std::string_view bytes) {
  std::vector<Line> lines;
  std::string text;
  long number = 0;
  const auto end_line = [&] {
    ++number;
    if (!trimmed(text).empty()) lines.push_back(classify(number, text));
    text.clear();
  };
  for (const char32_t code : decode_text(bytes)) code == '\n' ? end_line() : append_plain(text, code);
  end_line();
  return lines;
}

Cells split_cells(std::string_view line, char separator) {
  if (separator == ' ') line = trimmed(line, " \t;");
  Cells cells(1);
  char quote = 0;
  for (size_t k = 0; k < line.size(); ++k) {
    const char c = line[k];
    const bool after_blank = k > 0 && is_blank(line[k - 1]);
    if (quote != 0) {
      const bool doubled = c == quote && k + 1 < line.size() && line[k + 1] == quote;
      if (c != quote || doubled) cells.back() += c;
      if (c == quote && !doubled) quote = 0;
      if (doubled) ++k;
    } else if (separator == ' ' ? is_blank(c) : c == separator) {
      if (separator != ' ' || !after_blank) cells.emplace_back();
    } else if ((c == '"' || c == '\'') && cells.back().empty()) {
      quote = c;
    } else if (c == '#' && after_blank && !is_missing_value(trimmed(line.substr(k)))) {
      break;
    } else if (!is_blank(c) || !cells.back().empty()) {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) cell = std::string(trimmed(cell));
  return cells;
}

RowFormat::RowFormat(const std::vector<Line>& lines) {
  std::vector<std::string_view> rows;
  for (const Line& line : lines) {
    if (!line.is_comment && starts_with_number(line.text)) rows.emplace_back(line.text);
    if (rows.size() == sampled_rows) break;
  }
  if (rows.empty()) return;
  separator_ = most_common<char>(rows, likely_separator);
  indent_ =
      most_common<size_t>(rows, [&](auto row) { return empty_on_the_left(split_cells(row, separator_)); });
  // A column of remarks may be empty in most rows, which then still have its separator.
  const auto all = most_common<size_t>(rows, [&](auto row) { return split_cells(row, separator_).size(); });
  for (const std::string_view row : rows) {
    Cells filled = split_cells(row, separator_);
    drop_empty_on_the_right(filled, 0);
    if (filled.size() <= all && filled.size() > indent_) width_ = std::max(width_, filled.size() - indent_);
  }
}

Cells RowFormat::cells(std::string_view line) const {
  Cells cells = split_cells(line, separator_);
  const size_t empty = empty_on_the_left(cells);
  if (empty == cells.size()) return {};
  cells.erase(cells.begin(), cells.begin() + std::min(empty, indent_));
  drop_empty_on_the_right(cells, width_);
  if (cells.size() == width_ || separator_ != '\t') return cells;
  // Tabs also serve to align columns, in any number and mixed with spaces.
  Cells words = split_cells(line, ' ');
  drop_empty_on_the_right(words, 0);
  return words.size() == width_ ? words : cells;
}

}  // namespace qnmasym::inline table
