#include "language/syntax/latex_spelling.h"

#include <algorithm>
#include <map>
#include <set>

#include "language/syntax/transcript.h"
#include "support/greek.h"

namespace qnmasym::inline language {
namespace {

using View = std::u32string_view;

bool is_letter(char32_t code) { return (code | 0x20) >= 'a' && (code | 0x20) <= 'z'; }
bool is_in(char32_t code, View set) { return set.find(code) != View::npos; }
std::string marked(const std::string& ascii) { return Transcript::latex_mark + ascii; }

std::string command_name(View text) { return text.starts_with(U'\\') ? leading_letters(text.substr(1)) : ""; }

bool is_font(const std::string& command) {
  static const std::set<std::string> fonts{"mathrm", "mathit", "mathbf", "mathsf", "mathcal", "text",
                                           "textrm", "rm",     "it",     "bf",     "cal"};
  return fonts.contains(command);
}

/// Commands that change only the looks.
bool is_layout(const std::string& command) {
  static const std::set<std::string> layout{
      "left",  "right", "big",   "bigl",  "bigr", "Big",   "Bigl",         "Bigr",      "bigg",     "biggl",
      "biggr", "Bigg",  "Biggl", "Biggr", "quad", "qquad", "displaystyle", "textstyle", "nonumber", "notag"};
  return layout.contains(command) || is_font(command);
}

std::optional<std::string> letter_for(std::string command) {
  if (command == "ell") return "l";
  if (command.starts_with("var")) command.erase(0, command.find('r') + 1);
  return greek_by_name(command) != nullptr ? std::optional(greek_word(command)) : std::nullopt;
}

/// One word in braces, in any font: {s}, {\rm eff} or {\Lambda}.
std::optional<Respelling> braced_word(View text) {
  constexpr size_t longest = 300;  // past any name; it keeps a run of open braces from taking quadratic time
  if (!text.starts_with(U'{')) return std::nullopt;
  std::string word;
  int depth = 0;
  for (size_t at = 0; at < std::min(text.size(), longest); ++at) {
    const char32_t code = text[at];
    if (code == '{' || code == '}') {
      depth += code == '{' ? 1 : -1;
      if (depth == 0) return word.empty() ? std::nullopt : std::optional(Respelling{at + 1, word});
    } else if (const std::string command = command_name(text.substr(at)); !command.empty()) {
      const std::optional<std::string> letter = letter_for(command);
      if (!letter && !is_font(command)) break;
      word += letter.value_or("");
      at += command.size();
    } else if (is_letter(code) || is_in(code, U"0123456789_")) {
      word += static_cast<char>(code);
    } else if (text.substr(at).starts_with(U"\\_")) {
      continue;
    } else if (code != ' ' || (!word.empty() && !text.substr(at).starts_with(U" }"))) {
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

/// ^{\prime\prime}
std::optional<Respelling> raised_primes(View text) {
  constexpr View prime = U"\\prime";
  if (!text.starts_with(U"^{")) return std::nullopt;
  std::string primes;
  for (size_t at = 2; at < text.size(); ++at) {
    if (text[at] == '}' && !primes.empty()) return Respelling{at + 1, marked(primes)};
    if (text.substr(at).starts_with(prime)) {
      primes += '\'';
      at += prime.size() - 1;
    } else if (text[at] != ' ') {
      break;
    }
  }
  return std::nullopt;
}

/// A backslash and a sign: spaces, brackets, line breaks and the delimiters of a formula.
std::optional<Respelling> control_symbol(View text) {
  if (text.size() < 2) return std::nullopt;
  const char32_t code = text[1];
  const size_t next = std::min(text.find_first_not_of(U" \t", 2), text.size());
  const bool ends_line = text.substr(next).starts_with(U'\n');
  if (code == '{' || code == '}') return Respelling{2, marked(code == '{' ? "(" : ")")};
  if (code == '\\') return Respelling{ends_line ? next + 1 : 2, marked("")};
  const bool names_letter = code == '[' && text.size() > 2 && text[2] >= 'A' && text[2] <= 'Z';
  if ((is_in(code, U",;:!()[]") && !names_letter) || (code == ' ' && !ends_line))
    return Respelling{2, marked("")};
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
  if (is_font(name) || name == "operatorname") {
    if (const auto word = word_after(text, length, is_font(name) ? marked("") : "\\")) return *word;
  }
  if (!is_layout(name)) return {length, "\\" + name + " "};
  return {text.substr(length).starts_with(U'.') ? length + 1 : length, marked("")};
}

}  // namespace

std::string leading_letters(View text) { return {text.begin(), std::ranges::find_if_not(text, is_letter)}; }

std::optional<Respelling> respell_latex(View text) {
  switch (text[0]) {
    case '\\': {
      const std::string name = command_name(text);
      return name.empty() ? control_symbol(text) : control_word(text, name);
    }
    case '_': {
      const std::string font = command_name(text.substr(1));
      return word_after(text, is_font(font) ? font.size() + 2 : 1, "_");
    }
    case '{': {
      for (const View name : {U"{}_2F_1", U"{}_{2}F_{1}", U"{}_2 F_1", U"{_2F_1}"}) {
        if (text.starts_with(name)) return Respelling{name.size(), marked("hyp2f1")};
      }
      const std::string font = command_name(text.substr(1));
      const bool takes_argument = text.substr(std::min(font.size() + 2, text.size())).starts_with(U'{');
      return is_font(font) && !takes_argument ? word_after(text, 0, marked("")) : std::nullopt;
    }
    case '^':
      return raised_primes(text);
    case '&':
      return Respelling{1, marked("")};
    default:
      return std::nullopt;
  }
}

}  // namespace qnmasym::inline language
