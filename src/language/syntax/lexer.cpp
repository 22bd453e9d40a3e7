#include "language/syntax/lexer.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "language/syntax/suggestion.h"
#include "language/syntax/transcript.h"
#include "support/limits.h"

namespace qnmasym::inline language {
namespace {

using T = Parser::token;
using TokenKind = Parser::token_kind_type;

struct Spelling {
  std::string_view text;
  TokenKind kind;
};

constexpr std::array<Spelling, 11> keywords{{{"variable", T::VARIABLE},
                                             {"frequency", T::FREQUENCY},
                                             {"parameter", T::PARAMETER},
                                             {"let", T::LET},
                                             {"unknowns", T::UNKNOWNS},
                                             {"matrix", T::MATRIX},
                                             {"equation", T::EQUATION},
                                             {"point", T::POINT},
                                             {"at", T::AT},
                                             {"boundary", T::BOUNDARY},
                                             {"tortoise", T::TORTOISE}}};

// Longer spellings come first.
constexpr std::array<Spelling, 17> signs{{{"**", T::POWER},
                                          {"==", T::EQUALS},
                                          {":=", T::EQUALS},
                                          {"=", T::EQUALS},
                                          {"+", T::PLUS},
                                          {"-", T::MINUS},
                                          {"*", T::TIMES},
                                          {"/", T::OVER},
                                          {"^", T::POWER},
                                          {",", T::COMMA},
                                          {"'", T::PRIME},
                                          {"(", T::OPEN},
                                          {")", T::CLOSE},
                                          {"[", T::OPEN_LIST},
                                          {"]", T::CLOSE_LIST},
                                          {"{", T::OPEN_LIST},
                                          {"}", T::CLOSE_LIST}}};

constexpr std::string_view openers = "([{", closers = ")]}";

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == Transcript::letter_edge;
}
bool is_one_of(TokenKind kind, std::initializer_list<TokenKind> kinds) {
  return std::ranges::find(kinds, kind) != kinds.end();
}
std::string without_edges(std::string_view word) {
  std::string name(word);
  std::erase(name, Transcript::letter_edge);
  return name;
}

class Lexer {
 public:
  Lexer(const Text& text, Goal goal) : text_(text), source_(transcribe(text)), is_file_(goal == Goal::file) {
    tokens_.reserve(std::min<size_t>(source_.ascii.size(), limits::tokens) + 2);
    constexpr std::array goals{T::FILE_GOAL, T::EXPRESSION_GOAL, T::MATRIX_GOAL, T::EQUATION_GOAL};
    emit(goals.at(static_cast<size_t>(goal)), "", 0);
  }

  std::vector<Token> run() {
    while (at_ < source_.ascii.size()) step();
    if (!open_.empty()) place(open_.back()).fail("this bracket is never closed");
    if (!starts_statement()) end_statement();
    return std::move(tokens_);
  }

 private:
  char peek(size_t position) const {
    return position < source_.ascii.size() ? source_.ascii[position] : '\0';
  }
  Place place(size_t position) const { return {&text_, source_.offsets[position]}; }
  TokenKind last() const { return tokens_.back().kind; }
  bool starts_statement() const { return last() == T::END || last() == T::FILE_GOAL; }
  size_t skip(size_t position, bool (*accepts)(char)) const {
    while (accepts(peek(position))) ++position;
    return position;
  }
  size_t word_end(size_t position) const {
    return skip(position, [](char c) { return is_letter(c) || is_digit(c); });
  }
  char next_visible(size_t position) const {
    return peek(skip(position, [](char c) { return c == ' '; }));
  }

  void emit(TokenKind kind, std::string text, size_t end) {
    if (std::ssize(tokens_) > limits::tokens) {
      place(at_).fail(fmt::format("more names, numbers and signs than the limit of {}", limits::tokens));
    }
    tokens_.push_back({kind, source_.offsets[at_], std::move(text)});
    at_ = end;
  }

  void step() {
    const char c = peek(at_);
    if (c == ' ' || (c == '\n' && runs_on())) {
      ++at_;
    } else if (c == '\n' || (c == ';' && open_.empty())) {
      if (!starts_statement()) end_statement();
      ++at_;
    } else if (starts_statement()) {
      keyword();
    } else if (is_letter(c)) {
      word();
    } else if (is_digit(c) || (c == '.' && is_digit(peek(at_ + 1)))) {
      number();
    } else if (!argument()) {
      sign();
    }
  }

  bool runs_on() const {
    return !open_.empty() || !is_file_ ||
           is_one_of(last(),
                     {T::PLUS, T::MINUS, T::TIMES, T::OVER, T::POWER, T::COMMA, T::EQUALS, T::MATRIX});
  }

  void end_statement() {
    if (statement_ == T::BOUNDARY && last() == T::NAME &&
        is_one_of(tokens_[tokens_.size() - 2].kind,
                  {T::NAME, T::NUMBER, T::CLOSE, T::CLOSE_LIST, T::ARGUMENT})) {
      tokens_.back().kind = T::CONDITION;
    }
    emit(T::END, "", at_);
  }

  void keyword() {
    const size_t end = word_end(at_);
    const std::string word = without_edges(source_.ascii.substr(at_, end - at_));
    if (const auto* found = std::ranges::find(keywords, word, &Spelling::text); found != keywords.end()) {
      statement_ = found->kind;
      emit(statement_, word, end);
      return;
    }
    if (word.empty() && last() == T::END) {
      place(at_).fail(
          "expected a statement; a line runs on only inside brackets or after an operator or a comma");
    }
    std::vector<std::string> all;
    all.reserve(keywords.size());
    for (const Spelling& keyword : keywords) all.emplace_back(keyword.text);
    std::string advice = next_visible(end) == '=' ? "; a shorthand starts with 'let'" : suggestion(word, all);
    if (advice.empty()) advice = fmt::format(": {}; a comment starts with #", fmt::join(all, ", "));
    place(at_).fail("expected a statement" + advice);
  }

  bool declares() const {
    const bool listed = is_one_of(statement_, {T::PARAMETER, T::UNKNOWNS}) && last() == T::COMMA;
    return listed ||
           is_one_of(last(), {T::VARIABLE, T::FREQUENCY, T::PARAMETER, T::LET, T::UNKNOWNS, T::POINT});
  }

  /// Unless it was declared as one name, ωr is two. An index stays with its letter, as in ω0 and r_Λ.
  size_t first_name_end(size_t end) const {
    bool inside_letter = false;
    for (size_t k = at_; k < end; ++k) {
      if (peek(k) != Transcript::letter_edge) continue;
      inside_letter = !inside_letter;
      if (inside_letter && k > at_ && peek(k - 1) != '_') return k;
      if (!inside_letter && is_letter(peek(k + 1)) && peek(k + 1) != '_') return k + 1;
    }
    return end;
  }

  void word() {
    const size_t end = word_end(at_);
    if (end - at_ > limits::name_length) {
      place(at_).fail(fmt::format("the name is longer than the limit of {} characters", limits::name_length));
    }
    const auto name_to = [&](size_t stop) { return without_edges(source_.ascii.substr(at_, stop - at_)); };
    if (declares()) declared_.insert(name_to(end));
    const size_t stop = declared_.contains(name_to(end)) ? end : first_name_end(end);
    const std::string name = name_to(stop);
    TokenKind kind = T::NAME;
    if (openers.find(next_visible(stop)) != std::string_view::npos && !declared_.contains(name)) {
      if (name == "sqrt" || name == "Sqrt") kind = T::SQRT;
      if (name == "root") kind = T::ROOT;
    }
    if (name == "keep" && statement_ == T::BOUNDARY && next_visible(stop) == '[') kind = T::KEEP;
    emit(kind, name, stop);
  }

  /// Mathematica writes 1.5e-3 as 1.5`*^-3.
  void number() {
    if (at_ > 0 && peek(at_ - 1) == ')') place(at_).fail("write * or ^ between a bracket and a number");
    size_t end = skip(at_, is_digit);
    if (peek(end) == '.') end = skip(end + 1, is_digit);
    std::string text = source_.ascii.substr(at_, end - at_);
    if (peek(end) == '`') end = skip(end, [](char c) { return c == '`' || c == '.' || is_digit(c); });
    size_t exponent = peek(end) == 'e' || peek(end) == 'E' ? end + 1 : end;
    if (peek(end) == '*' && peek(end + 1) == '^') exponent = end + 2;
    const size_t digits = peek(exponent) == '+' || peek(exponent) == '-' ? exponent + 1 : exponent;
    if (exponent > end && is_digit(peek(digits))) {
      end = skip(digits, is_digit);
      text.append("e").append(source_.ascii, exponent, end - exponent);
    }
    if (peek(end) == '.') place(end).fail("a number has one decimal point, before its exponent");
    emit(T::NUMBER, text, end);
  }

  /// One word in brackets straight after a name, as in f(r) or u'[r], is an argument and no factor.
  bool argument() {
    const size_t bracket = openers.substr(0, 2).find(peek(at_));
    if (bracket == std::string_view::npos || !is_one_of(last(), {T::NAME, T::PRIME})) return false;
    const size_t end = word_end(at_ + 1);
    if (peek(at_ - 1) == ' ' || end == at_ + 1 || peek(end) != closers[bracket]) return false;
    emit(T::ARGUMENT, without_edges(source_.ascii.substr(at_ + 1, end - at_ - 1)), end + 1);
    return true;
  }

  void sign() {
    const std::string_view rest = std::string_view(source_.ascii).substr(at_);
    const auto* found =
        std::ranges::find_if(signs, [&](const Spelling& s) { return rest.starts_with(s.text); });
    if (found == signs.end()) {
      place(at_).fail(fmt::format("unexpected '{}'{}", rest[0],
                                  rest[0] == ';' ? "; a matrix is written [[a, b], [c, d]]" : ""));
    }
    match_bracket(rest[0]);
    emit(found->kind, std::string(found->text), at_ + found->text.size());
  }

  void match_bracket(char c) {
    if (openers.find(c) != std::string_view::npos) open_.push_back(at_);
    if (std::ssize(open_) > limits::nesting) {
      place(at_).fail(fmt::format("brackets are nested deeper than the limit of {}", limits::nesting));
    }
    const size_t bracket = closers.find(c);
    if (bracket == std::string_view::npos) return;
    if (open_.empty()) place(at_).fail("this bracket closes nothing");
    if (peek(open_.back()) != openers[bracket]) {
      place(open_.back())
          .fail(fmt::format("this bracket is still open at the '{}' on line {}", c, place(at_).line()));
    }
    open_.pop_back();
  }

  const Text& text_;
  Transcript source_;
  bool is_file_;
  size_t at_ = 0;
  TokenKind statement_ = T::END;
  std::vector<size_t> open_;
  std::set<std::string> declared_;
  std::vector<Token> tokens_;
};

}  // namespace

std::vector<Token> tokenize(const Text& text, Goal goal) { return Lexer(text, goal).run(); }

}  // namespace qnmasym::inline language
