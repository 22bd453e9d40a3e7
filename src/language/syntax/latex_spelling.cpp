#include "language/syntax/latex_spelling.h"

#include <algorithm>
#include <map>
#include <set>

#include "language/syntax/transcript.h"
#include "language/syntax/vocabulary.h"
#include "support/greek.h"

namespace qnmasym::inline language {
namespace {

using View = std::u32string_view;

bool is_letter(char32_t code) { return (code | 0x20) >= 'a' && (code | 0x20) <= 'z'; }
bool is_in(char32_t code, View set) { return set.find(code) != View::npos; }
std::string marked(const std::string& ascii) { return Transcript::latex_mark + ascii; }

std::string command_name(View text) { return text.starts_with(U'\\') ? leading_letters(text.substr(1)) : ""; }

/// What a font or an accent puts before a name. Upright and italic letters are the plain ones, and any other
/// is a new letter.
std::optional<std::string> font_prefix(const std::string& command) {
  static const std::map<std::string, std::string> fonts{
      {"mathrm", ""},       {"mathit", ""},       {"text", ""},
      {"textrm", ""},       {"rm", ""},           {"it", ""},
      {"mathcal", "cal"},   {"cal", "cal"},       {"mathscr", "scr"},
      {"mathfrak", "frak"}, {"mathbb", "bb"},     {"mathbf", "bf"},
      {"bf", "bf"},         {"boldsymbol", "bf"}, {"bm", "bf"},
      {"mathsf", "sf"},     {"tilde", "tilde"},   {"widetilde", "tilde"},
      {"hat", "hat"},       {"widehat", "hat"},   {"bar", "bar"}};
  const auto found = fonts.find(command);
  return found == fonts.end() ? std::nullopt : std::optional(found->second);
}

bool is_font(const std::string& command) { return font_prefix(command).has_value(); }

/// Commands that change only the looks.
bool is_layout(const std::string& command) {
  static const std::set<std::string> layout{
      "left", "right", "big",          "bigl",      "bigr",     "Big",   "Bigl",
      "Bigr", "bigg",  "biggl",        "biggr",     "Bigg",     "Biggl", "Biggr",
      "quad", "qquad", "displaystyle", "textstyle", "nonumber", "notag", "substack"};
  return layout.contains(command) || font_prefix(command) == "";
}

std::optional<std::string> letter_for(std::string command) {
  if (command == "ell") return "l";
  if (command == "hbar") return greek_word(command);
  // \varGamma is only a slanted \Gamma.
  if (command.starts_with("var") && command[3] < 'a') command.erase(0, 3);
  return greek_by_name(command) != nullptr ? std::optional(greek_word(command)) : std::nullopt;
}

/// One word in braces, in any font: {s}, {\rm eff} or {\Lambda}.
std::optional<Respelling> braced_word(View text) {
  constexpr size_t longest = 300;  // past any name; it keeps a run of open braces from taking quadratic time
  if (!text.starts_with(U'{')) return std::nullopt;
  std::string word;
  int depth = 0;
  bool has_letters = false;
  for (size_t at = 0; at < std::min(text.size(), longest); ++at) {
    const char32_t code = text[at];
    if (code == '{' || code == '}') {
      depth += code == '{' ? 1 : -1;
      if (depth == 0) return word.empty() ? std::nullopt : std::optional(Respelling{at + 1, word});
    } else if (const std::string command = command_name(text.substr(at)); !command.empty()) {
      const std::optional<std::string> letter = letter_for(command);
      if (!letter && !is_font(command)) break;
      word += letter ? *letter : *font_prefix(command);
      has_letters = has_letters || letter;
      at += command.size();
    } else if (is_letter(code) || is_in(code, U"0123456789_")) {
      if (has_letters && is_in(text[at - 1], U" \t\n")) break;
      word += static_cast<char>(code);
      has_letters = true;
    } else if (text.substr(at).starts_with(U"\\_")) {
      continue;
    } else if (!is_in(code, U" \t\n")) {
      break;
    }
  }
  return std::nullopt;
}

/// The braced word after `start` characters, with a text before it.
std::optional<Respelling> word_after(View text, size_t start, const std::string& before) {
  const std::optional<Respelling> word = braced_word(text.substr(start));
  if (!word) return std::nullopt;
  return Respelling{start + word->length, before + word->ascii + Transcript::latex_mark};
}

/// The letter after `start` characters, or the braced word, as a letter of its own.
std::optional<Respelling> letter_in_font(View text, size_t start, const std::string& prefix) {
  start = std::min(text.find_first_not_of(U' ', start), text.size());
  std::optional<Respelling> word = braced_word(text.substr(start));
  if (start < text.size() && is_letter(text[start])) word = Respelling{1, {static_cast<char>(text[start])}};
  const std::string command = command_name(text.substr(start));
  if (const std::optional<std::string> letter = letter_for(command))
    word = Respelling{command.size() + 1, *letter};
  if (!word) return std::nullopt;
  std::erase(word->ascii, Transcript::letter_edge);
  return Respelling{start + word->length, marked(greek_word(prefix + word->ascii))};
}

size_t after_spaces(View text, size_t start) {
  return std::min(text.find_first_not_of(U" \t", start), text.size());
}

/// \\ with any skip such as [2mm]. It joins the next line on, unless a statement starts there.
Respelling line_break(View text) {
  size_t end = 2;
  if (text.substr(end).starts_with(U'[')) {
    const size_t unit = std::min(text.find_first_not_of(U"0123456789.- ", 3), text.size());
    if (unit > 3 && leading_letters(text.substr(unit)).size() == 2 && text.substr(unit + 2).starts_with(U']'))
      end = unit + 3;
  }
  const size_t next = after_spaces(text, end);
  if (text.substr(next).starts_with(U'\n') &&
      !statement_keyword(leading_letters(text.substr(after_spaces(text, next + 1)))))
    end = next + 1;
  return {end, {Transcript::cell_mark}};
}

/// The length of the vertical bar that a text starts with, or 0.
size_t bar_length(View text) {
  const std::string name = command_name(text);
  if (name == "vert" || name == "lvert" || name == "rvert") return name.size() + 1;
  return text.starts_with(U'|') ? 1 : 0;
}

/// A bar with an index is the command \|, for a value at a point.
Respelling bar(View text, size_t length, const std::string& ascii, const std::string& before_index) {
  const size_t next = after_spaces(text, length);
  if (!text.substr(next).starts_with(U'_')) return {length, ascii};
  return {next + 1, before_index + "\\| "};
}

/// \label{...}, and the ends of an environment that holds one formula.
std::optional<Respelling> annotation(View text, const std::string& name) {
  const View rest = text.substr(name.size() + 1, 100);
  const size_t end = rest.find_first_of(U"{}\n", 1);
  if (!rest.starts_with(U'{') || end == View::npos || rest[end] != '}') return std::nullopt;
  static const std::set<std::string> formulas{"equation", "align",    "aligned",
                                              "split",    "multline", "eqnarray"};
  const bool is_formula =
      (name == "begin" || name == "end") && formulas.contains(leading_letters(rest.substr(1)));
  if (!is_formula && name != "label" && name != "tag") return std::nullopt;
  return Respelling{name.size() + end + 2, marked(" ")};
}

/// The index of r_{+} or r_\ast, or of u_{,rr}, whose part from the comma on becomes a command.
std::optional<Respelling> special_index(View text) {
  for (const auto& [sign, word] : {std::pair<View, const char*>(U"+", "_plus"),
                                   {U"-", "_minus"},
                                   {U"*", "_star"},
                                   {U"\\ast", "_star"},
                                   {U"\\star", "_star"}}) {
    if (text.starts_with(U"_{" + std::u32string(sign) + U"}"))
      return Respelling{sign.size() + 3, word + marked("")};
    if (sign.size() > 1 && text.substr(1).starts_with(sign))
      return Respelling{sign.size() + 1, word + marked("")};
  }
  const View braces = text.substr(0, text.substr(0, 100).find(U'}') + 1);
  const size_t comma = braces.find(U',');
  if (!braces.starts_with(U"_{") || comma == View::npos) return std::nullopt;
  const auto index = braced_word(std::u32string(braces.substr(1, comma - 1)) + U'}');
  auto variables = braced_word(U'{' + std::u32string(braces.substr(comma + 1)));
  if (!variables || (!index && after_spaces(braces, 2) < comma)) return std::nullopt;
  std::erase(variables->ascii, Transcript::letter_edge);
  return Respelling{braces.size(), (index ? "_" + index->ascii : "") + "\\," + variables->ascii + marked("")};
}

/// A backslash and a sign: spaces, brackets, line breaks and the delimiters of a formula.
std::optional<Respelling> control_symbol(View text) {
  if (text.size() < 2) return std::nullopt;
  const char32_t code = text[1];
  const size_t next = std::min(text.find_first_not_of(U" \t", 2), text.size());
  const bool ends_line = text.substr(next).starts_with(U'\n');
  if (code == '{' || code == '}') return Respelling{2, marked(code == '{' ? "(" : ")")};
  if (code == '\\') return line_break(text);
  const bool names_letter = code == '[' && text.size() > 2 && text[2] >= 'A' && text[2] <= 'Z';
  if (is_in(code, U",;:") || (code == ' ' && !ends_line)) return Respelling{2, marked(" ")};
  if (is_in(code, U"!()[]") && !names_letter) return Respelling{2, marked("")};
  return std::nullopt;
}

Respelling control_word(View text, const std::string& name) {
  static const std::map<std::string, std::string> signs{
      {"cdot", "*"}, {"times", "*"}, {"div", "/"}, {"prime", "'"}, {"infty", "infinity "},
      {"le", "<="},  {"leq", "<="},  {"ge", ">="}, {"geq", ">="},  {"imath", "I "}};
  const size_t length = name.size() + 1;
  if (name == "ell") return {length, marked("l ")};
  if (const std::optional<std::string> letter = letter_for(name)) return {length, *letter};
  if (const auto sign = signs.find(name); sign != signs.end()) return {length, marked(sign->second)};
  if (bar_length(text) > 0) return bar(text, length, marked("|"), "");
  const size_t next = after_spaces(text, length), bar_end = next + bar_length(text.substr(next));
  if (name == "left" && bar_end > next) return {bar_end, "\\abs ("};
  if (name == "right" && bar_end > next) return bar(text, bar_end, marked(")"), ")");
  if (const std::optional<Respelling> nothing = annotation(text, name)) return *nothing;
  if (const std::string prefix = font_prefix(name).value_or(""); !prefix.empty()) {
    if (const auto letter = letter_in_font(text, length, prefix)) return *letter;
  } else if (is_font(name) || name == "operatorname") {
    if (const auto word = word_after(text, length, is_font(name) ? marked("") : "\\")) return *word;
  }
  if (!is_layout(name)) return {length, "\\" + name + " "};
  if (name.ends_with("quad")) return {length, marked(" ")};
  const bool takes_delimiter = name == "left" || name == "right" || name.substr(1, 2) == "ig";
  return {takes_delimiter && text.substr(length).starts_with(U'.') ? length + 1 : length, marked("")};
}

}  // namespace

std::string leading_letters(View text) { return {text.begin(), std::ranges::find_if_not(text, is_letter)}; }

std::optional<Respelling> respell_latex(View text) {
  switch (text[0]) {
    case '\\': {
      const std::string name = command_name(text);
      return name.empty() ? control_symbol(text) : control_word(text, name);
    }
    case '|':
      return bar(text, 1, "|", "");
    case '_': {
      if (std::optional<Respelling> index = special_index(text)) return index;
      const std::string font = command_name(text.substr(1));
      return word_after(text, is_font(font) ? font.size() + 2 : 1, "_" + font_prefix(font).value_or(""));
    }
    case '{': {
      for (const View name : {U"{}_2F_1", U"{}_{2}F_{1}", U"{}_2 F_1", U"{_2F_1}"}) {
        if (text.starts_with(name)) return Respelling{name.size(), marked("hyp2f1")};
      }
      const size_t start = std::min(text.find_first_not_of(U" \t\n", 1), text.size());
      const std::string font = command_name(text.substr(start));
      // {\Big (}
      if (const size_t sign = after_spaces(text, start + font.size() + 1);
          is_layout(font) && sign + 1 < text.size() && is_in(text[sign], U"()[]") && text[sign + 1] == '}')
        return Respelling{sign + 2, marked({static_cast<char>(text[sign])})};
      const bool takes_argument =
          text.substr(std::min(start + font.size() + 1, text.size())).starts_with(U'{');
      if (!is_font(font) || takes_argument) return std::nullopt;
      if (font.ends_with("tilde") || font.ends_with("hat") || font == "bar") return std::nullopt;
      return font_prefix(font) == "" ? word_after(text, 0, marked("")) : letter_in_font(text, 0, "");
    }
    case '&':
      return Respelling{1, {Transcript::cell_mark}};
    default:
      return std::nullopt;
  }
}

}  // namespace qnmasym::inline language
