#include <fmt/format.h>
#include <fmt/ranges.h>

#include "language/syntax/lexer.h"
#include "language/syntax/suggestion.h"
#include "language/syntax/vocabulary.h"

namespace qnmasym::inline language {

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
  for (const size_t comma : {read_ - 1, read_ - 2}) {
    if (number_at(comma - 1) && number_at(comma + 1) && tokens_[comma].kind == Parser::token::COMMA) {
      message += "; decimals are written with a point, as in 0.5";
    }
  }
  for (size_t k = read_ - 1;
       k-- > 0 && tokens_[k].kind != Parser::token::END && token.kind == Parser::token::COMMA;) {
    if (tokens_[k].kind != Parser::token::NAME || !function_name(tokens_[k].text)) continue;
    message += "; the file declares " + quoted(tokens_[k].text) + ", so it is no function";
    break;
  }
  last_->place.fail(message);
}

}  // namespace qnmasym::inline language
