#include "language/syntax/latex_names.h"

#include <optional>

#include "support/greek.h"

namespace qnmasym::inline language {
namespace {

std::optional<std::string> known_name(std::string word, const DeclaredNames& names) {
  static const std::set<std::string> always{"r", "omega", "I", "pi", "infinity", "d", "e", "i"};
  if (names.all.contains(word) || always.contains(word)) return word;
  std::erase(word, '_');
  return names.all.contains(word) ? std::optional(word) : std::nullopt;
}

/// Single letters, each with any index of one character. Empty if the word is not made of such names.
std::vector<std::string> letters(std::string word, const DeclaredNames& names) {
  std::vector<std::string> found;
  while (!word.empty()) {
    const size_t length = word.size() > 2 && word[1] == '_' ? 3 : 1;
    // The rest may be one longer name after the d of dpsi, or have a longer index.
    const bool may_be_whole = found.empty() || found.back() == "d" || length == 3;
    if (const auto rest = may_be_whole ? known_name(word, names) : std::nullopt) {
      found.push_back(*rest);
      break;
    }
    const std::optional<std::string> first = known_name(word.substr(0, length), names);
    if (!first) return {};
    found.push_back(*first);
    word.erase(0, length);
  }
  return found;
}

}  // namespace

Tokens with_latex_names(TokenSpan statement, const DeclaredNames& names) {
  using T = Parser::token;
  Tokens out;
  for (const Token& token : statement) {
    // An undeclared \xi is not x i.
    const bool is_word =
        token.kind == T::NAME && !token.text.starts_with('_') && greek_by_name(token.text) == nullptr;
    std::vector<std::string> parts = is_word ? letters(token.text, names) : std::vector<std::string>();
    if (token.has_letter && parts.size() > 1) parts.clear();
    if (parts.empty()) out.push_back(token);
    for (const std::string& part : parts) out.push_back(implied(T::NAME, token, part));
  }
  return out;
}

}  // namespace qnmasym::inline language
