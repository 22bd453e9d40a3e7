#include "language/syntax/latex_names.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <optional>

#include "language/syntax/token_spans.h"
#include "language/syntax/vocabulary.h"
#include "support/greek.h"

namespace qnmasym::inline language {
namespace {

using T = Parser::token;
using Names = std::vector<std::string>;

std::optional<std::string> known_name(std::string word, const DeclaredNames& names) {
  static const std::set<std::string> always{"r", "omega", "I", "pi", "infinity", "d", "e", "i", "r_star"};
  if (names.all.contains(word) || always.contains(word)) return word;
  if (word.starts_with('_') || word.ends_with('_')) return std::nullopt;
  std::erase(word, '_');
  return names.all.contains(word) ? std::optional(word) : std::nullopt;
}

/// Up to two ways to write a word as a product of known names, with no cut after `last_cut` characters.
std::vector<Names> products(const std::string& word, size_t last_cut, const DeclaredNames& names) {
  std::vector<std::vector<Names>> of_tail(word.size() + 1);
  of_tail.back().emplace_back();
  for (size_t start = std::min(last_cut, word.size() - 1) + 1; start-- > 0;) {
    for (size_t end = word.size(); end > start && of_tail[start].size() < 2; --end) {
      if (of_tail[end].empty()) continue;
      const std::optional<std::string> first = known_name(word.substr(start, end - start), names);
      for (size_t k = 0; first && k < of_tail[end].size(); ++k) {
        Names& product = of_tail[start].emplace_back(of_tail[end][k]);
        product.insert(product.begin(), *first);
      }
    }
  }
  return of_tail[0];
}

/// An index in braces is one piece, and so is an upright word, but for the d of a differential.
size_t last_cut(const Token& token, const Text& text) {
  const std::u32string_view word = typed(token, text);
  if (word[0] == '\\' || word[0] == '{') return token.text[0] == 'd' ? 1 : 0;
  for (size_t k = 1; k < token.text.size() && k + 1 < word.size(); ++k) {
    if (word[k] == '_' && (word[k + 1] == '{' || word[k + 1] == '\\')) return k - 1;
  }
  return token.text.size();
}

/// A function that papers print in plain letters, or a word with a built-in one inside.
bool spells_function(const std::string& word, const Token& next) {
  static const std::set<std::string> words{"sn", "cn", "dn",  "sh",  "ch",   "th",   "cth", "tg",  "ctg",
                                           "lg", "He", "sgn", "arg", "sign", "sinc", "det", "erfi"};
  const auto is_inside = [&](const char* name) { return word.find(name) != std::string::npos; };
  return (words.contains(word) && (opens(next) || next.kind == T::POWER)) ||
         std::ranges::any_of(std::array{"sin", "cos", "tan", "exp", "log", "ln"}, is_inside);
}

Names names_in(const Token& token, const Token& next, const Text& text, const DeclaredNames& names) {
  if (const std::optional<std::string> whole = known_name(token.text, names)) return {*whole};
  // An undeclared \xi is not x i, nor is erf a product.
  if (token.has_letter || greek_by_name(token.text) != nullptr || function_name(token.text) ||
      spells_function(token.text, next))
    return {token.text};
  std::vector<Names> found = products(token.text, last_cut(token, text), names);
  // Euler's number is the last letter, and has an exponent. Ai(x) and Ei(x) are functions, and the rr of
  // g^{rr} is an index.
  std::erase_if(found, [&](const Names& product) {
    const auto e = std::ranges::find(product, "e");
    const auto twice = std::ranges::adjacent_find(product);
    return (twice != product.end() && names.is_variable(*twice)) ||
           (!names.all.contains("e") && e != product.end() &&
            (e + 1 != product.end() || next.kind != T::POWER)) ||
           (!names.all.contains("i") && product.back() == "i" && (opens(next) || next.kind == T::PRIME));
  });
  if (found.size() > 1) {
    Place{&text, token.offset}.fail(
        fmt::format("this is ambiguous: write {} or {}", fmt::join(found[0], " "), fmt::join(found[1], " ")));
  }
  return found.empty() ? Names{token.text} : found[0];
}

/// Where r_s stands for the declared rs, the letters rs are more likely r s.
void refuse_two_spellings(TokenSpan statement, const Text& text, const DeclaredNames& names) {
  std::set<std::string> indexed;
  for (const Token& token : statement) {
    if (token.kind == T::NAME && !names.all.contains(token.text))
      indexed.insert(known_name(token.text, names).value_or(""));
  }
  for (const Token& token : statement) {
    if (token.kind != T::NAME || token.has_letter || !indexed.contains(token.text)) continue;
    if (const auto found = products(token.text, last_cut(token, text), names); found.size() > 1) {
      Place{&text, token.offset}.fail(
          fmt::format("this is ambiguous: write {} for a product, or the name with its index, as elsewhere "
                      "in the statement",
                      fmt::join(found[1], " ")));
    }
  }
}

/// r^2_h is r_h^2.
Tokens with_indices_first(TokenSpan in) {
  Tokens out;
  while (!in.empty()) {
    const bool is_raised = starts_with(in, {T::NAME, T::POWER}) && in[0].text.find('_') == std::string::npos;
    const bool is_primed = starts_with(in, {T::NAME, T::PRIME}) && in[0].text.find('_') == std::string::npos;
    out.push_back(take(in, 1)[0]);
    if (!is_raised && !is_primed) continue;
    TokenSpan rest = in.subspan(1);
    if (is_raised && !rest.empty() && (rest[0].kind == T::NUMBER || opens(rest[0]))) take_item(rest);
    while (is_primed && starts_with(rest, {T::PRIME})) take(rest, 1);
    if (!starts_with(rest, {T::NAME}) || !rest[0].text.starts_with('_') || rest[0].text.size() == 1) continue;
    out.back().text += rest[0].text;
    out.back().has_letter = true;
    append(out, in.first(in.size() - rest.size()));
    in = rest.subspan(1);
  }
  return out;
}

}  // namespace

Tokens with_latex_names(TokenSpan statement, const Text& text, const DeclaredNames& names) {
  const Tokens in = with_indices_first(statement);
  refuse_two_spellings(in, text, names);
  Tokens out;
  for (size_t k = 0; k < in.size(); ++k) {
    if (in[k].kind != T::NAME) {
      out.push_back(in[k]);
      continue;
    }
    for (const std::string& name : names_in(in[k], in[k + 1], text, names))
      out.emplace_back(in[k]).text = name;
  }
  return out;
}

}  // namespace qnmasym::inline language
