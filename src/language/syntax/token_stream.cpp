#include <fmt/format.h>
#include <fmt/ranges.h>

#include "language/syntax/lexer.h"
#include "language/syntax/suggestion.h"
#include "language/syntax/vocabulary.h"

namespace qnmasym::inline language {

namespace {

/// If the tokens end in a comma, the name before the bracket that holds it.
const Token* called_name(TokenSpan tokens) {
  using T = Parser::token;
  if (tokens.back().kind != T::COMMA) return nullptr;
  size_t k = tokens.size() - 1;
  for (int depth = 1; depth > 0;) {
    if (k == 0 || tokens[--k].kind == T::END) return nullptr;
    depth += static_cast<int>(closes(tokens[k])) - static_cast<int>(opens(tokens[k]));
  }
  while (k > 1 && tokens[k - 1].gap == Gap::implied && is_one_of(tokens[k - 1].kind, {T::ARGUMENT, T::TIMES}))
    --k;
  return tokens[k - 1].kind == T::NAME ? &tokens[k - 1] : nullptr;
}

}  // namespace

int TokenStream::next(Node** value) {
  if (read_ == tokens_.size()) return Parser::token::YYEOF;
  const Token& token = tokens_[read_++];
  Kind kind = token.kind == Parser::token::NAME ? Kind::name : Kind::word;
  if (token.kind == Parser::token::NUMBER) kind = Kind::number;
  if (token.kind == Parser::token::STRING) kind = Kind::string;
  last_ = *value = syntax_.leaf(kind, token.offset, token.text);
  return token.kind;
}

void TokenStream::reject(const std::vector<std::string>& expected) const {
  const Token& token = tokens_[read_ - 1];
  const std::string found = token.kind == Parser::token::END ? "the end of the line" : quoted(token.text);
  std::string message = expected.empty()
                            ? "unexpected " + found
                            : fmt::format("expected {}, but found {}", fmt::join(expected, " or "), found);
  const auto number_at = [&](size_t k) {
    return k < tokens_.size() && tokens_[k].kind == Parser::token::NUMBER;
  };
  const auto is_in_number = [&](size_t comma) {
    return number_at(comma - 1) && number_at(comma + 1) && tokens_[comma].kind == Parser::token::COMMA &&
           tokens_[comma + 1].gap == Gap::none;
  };
  if (const Token* name = called_name(TokenSpan(tokens_).first(read_))) {
    message +=
        function_name(name->text)
            ? "; the file declares " + quoted(name->text) + ", so it is no function"
            : "; " + quoted(name->text) + " is no built-in function, and only those take several arguments";
  }
  if (is_in_number(read_ - 1) || is_in_number(read_ - 2))
    message += "; decimals are written with a point, as in 0.5";
  last_->place.fail(message);
}

}  // namespace qnmasym::inline language
