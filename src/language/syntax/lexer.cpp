#include "language/syntax/lexer.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "language/syntax/dialect.h"
#include "language/syntax/numbers.h"
#include "language/syntax/suggestion.h"
#include "language/syntax/transcript.h"
#include "language/syntax/vocabulary.h"
#include "support/limits.h"

namespace qnmasym::inline language {
namespace {

using T = Parser::token;

constexpr std::string_view openers = "([{", closers = ")]}";

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == Transcript::letter_edge ||
         c == Transcript::index_mark;
}
bool is_space(char c) { return c == ' ' || c == Transcript::latex_mark || c == Transcript::cell_mark; }
bool starts_index(char c) { return c == '_' || c == Transcript::index_mark; }
bool starts_factor(char c) {
  return is_letter(c) || is_digit(c) || c == '\\' || openers.find(c) != std::string_view::npos;
}
bool is_blank(char c) { return is_space(c) || c == '\n'; }
std::string without_edges(std::string_view word) {
  std::string name(word);
  std::erase(name, Transcript::letter_edge);
  return name;
}

const char* advice_on_sign(char sign) {
  return sign == ';' ? "; a matrix is written [[a, b], [c, d]]" : sign == '!' ? "; n! is gamma(n + 1)" : "";
}

const char* sign_as_index(char sign) {
  return sign == '+' ? "plus" : sign == '-' ? "minus" : sign == '*' ? "star" : nullptr;
}

class Lexer {
 public:
  Lexer(const Text& text, const Transcript& source, Goal goal, DeclaredNames& names)
      : text_(text), source_(source), is_file_(goal == Goal::file), names_(names) {
    tokens_.reserve(std::min<size_t>(source_.ascii.size(), limits::tokens) + 2);
    constexpr std::array goals{T::FILE_GOAL, T::EXPRESSION_GOAL, T::MATRIX_GOAL, T::EQUATION_GOAL,
                               T::REPORT_GOAL};
    if (!is_file_) declared_ = names.all;
    emit(goals.at(static_cast<size_t>(goal)), "", 0);
  }

  std::vector<Token> run() {
    while (at_ < source_.ascii.size()) step();
    if (!open_.empty()) place(open_.back()).fail("this bracket is never closed");
    if (theory_) place(*theory_).fail("this block is never closed with 'end'");
    if (background_) place(*background_).fail("this block is never closed with 'end'");
    if (layer_) place(*layer_).fail("this layer is never closed with 'end'");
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
    const bool in_line = open_.empty() && is_file_;
    return peek(skip(position, in_line ? is_space : is_blank));
  }

  bool ends_line(size_t position) const {
    const char next = peek(skip(position, [](char c) { return is_space(c) || c == '$'; }));
    return next == '\n' || next == '\0';
  }

  void emit(TokenKind kind, std::string text, size_t end) {
    if (std::ssize(tokens_) > limits::tokens) {
      place(at_).fail(fmt::format("more names, numbers and signs than the limit of {}", limits::tokens));
    }
    size_t before = at_;
    while (before > 0 && peek(before - 1) == Transcript::latex_mark) --before;
    const bool is_apart = before > 0 && is_blank(peek(before - 1));
    const std::string_view typed = std::string_view(source_.ascii).substr(at_, end - at_);
    tokens_.push_back({kind,
                       source_.offsets[at_],
                       std::move(text),
                       {},
                       is_apart ? Gap::space : Gap::none,
                       typed.find(Transcript::letter_edge) != std::string_view::npos});
    at_ = end;
  }

  void step() {
    const char c = peek(at_);
    if (statement_ == T::WHERE && text_.characters.compare(source_.offsets[at_], 2, U"&&") == 0)
      return emit(T::COMMA, ",", at_ + 2);
    note_dialect();
    if (ends_operand(last()) && ((c == Transcript::cell_mark && starts_factor(next_visible(at_))) ||
                                 (c == '$' && open_.empty() && starts_factor(peek(at_ + 1)))))
      place(at_).fail("this is ambiguous: write * for a product, or a statement or an entry for each part");
    // Outside brackets, $ is Maxima's full stop or LaTeX's delimiter.
    if (is_space(c) || (c == '\n' && runs_on()) || (c == '$' && open_.empty()) || ends_sentence(at_)) {
      ++at_;
    } else if (c == '\n' || (open_.empty() && (c == ';' || (c == ':' && ends_line(at_ + 1))))) {
      if (!starts_statement()) end_statement();
      ++at_;
    } else if (starts_statement()) {
      keyword();
    } else if (is_letter(c)) {
      word();
    } else if (c == '\\' || (c == '%' && is_letter(peek(at_ + 1)))) {
      marked_word();
    } else if (c == Transcript::string_mark) {
      emit(T::STRING, source_.strings[strings_++], at_ + 1);
    } else if (is_digit(c) || (c == '.' && is_digit(peek(at_ + 1)))) {
      number();
    } else if (c == ';' && dialect_.latex && peek(open_.back()) == '(') {  // as in F(a, b; c; x)
      emit(T::COMMA, ",", at_ + 1);
    } else if (c == '|') {
      bar();
    } else if (const std::string pair = source_.ascii.substr(at_, 2);
               pair == "->" || (pair == "/." && !is_digit(peek(at_ + 2)))) {
      dialect_.mathematica = true;
      emit(T::COMMAND, pair, at_ + 2);
    } else {
      sign();
    }
  }

  void note_dialect() {
    const std::u32string_view typed = std::u32string_view(text_.characters).substr(source_.offsets[at_]);
    if (peek(at_) == Transcript::latex_mark || peek(at_) == Transcript::cell_mark || peek(at_) == '\\') {
      dialect_.latex = true;
    } else if (typed.starts_with(U"\\[")) {
      dialect_.mathematica = true;
    } else if ((typed.starts_with(U'\\') && peek(at_) == Transcript::letter_edge) ||
               typed.starts_with(U"^{")) {
      dialect_.latex_letters = true;
    }
  }

  /// The full stop after a formula, or in LaTeX the comma.
  bool ends_sentence(size_t position) const {
    const bool may_be_comma = dialect_.any_latex() && is_one_of(statement_, {T::EQUATION, T::LET});
    return (peek(position) == '.' || (peek(position) == ',' && may_be_comma)) && is_file_ && open_.empty() &&
           ends_line(position + 1);
  }

  /// A bar after an operand closes a modulus, if one is open.
  void bar() {
    const bool follows_operand = ends_operand(last());
    if (follows_operand && !open_.empty() && peek(open_.back()) == '|') {
      open_.pop_back();
      factor_follows_bar_ = starts_factor(next_visible(at_ + 1)) || next_visible(at_ + 1) == '|';
      return emit(T::CLOSE, ")", at_ + 1);
    }
    if (follows_operand && factor_follows_bar_)
      place(at_).fail("|a|b|c| is ambiguous; write abs(a)*b*abs(c) or abs(a*abs(b)*c)");
    open_bracket();
    emit(T::FUNCTION, "abs", at_);
    emit(T::OPEN, "(", at_ + 1);
  }

  bool runs_on() const {
    return !open_.empty() || !is_file_ ||
           is_one_of(last(), {T::PLUS, T::MINUS, T::TIMES, T::OVER, T::POWER, T::COMMA, T::EQUALS, T::MATRIX,
                              T::WHERE});
  }

  void end_statement() {
    if (statement_ == T::BOUNDARY && last() == T::NAME &&
        is_one_of(tokens_[tokens_.size() - 2].kind,
                  {T::NAME, T::NUMBER, T::CONSTANT, T::CLOSE, T::CLOSE_LIST})) {
      tokens_.back().kind = T::CONDITION;
    }
    emit(T::END, "", at_);
    tokens_.back().dialect = std::exchange(dialect_, {});
    factor_follows_bar_ = false;
  }

  void keyword() {
    const size_t end = word_end(at_);
    const std::string word = without_edges(source_.ascii.substr(at_, end - at_));
    if (const std::optional<TokenKind> kind = theory_ ? theory_keyword(word) : statement_keyword(word)) {
      statement_ = with_layers(with_background(*kind, word));
      is_match_ = kind == T::MATCH;
      if (is_one_of(*kind, {T::THEORY, T::BLOCK_END})) set_theory(kind == T::THEORY);
      emit(statement_, word, end);
      return;
    }
    if (word.empty() && last() == T::END) {
      place(at_).fail(
          "expected a statement; a line runs on only inside brackets or after an operator or a comma");
    }
    if (theory_)
      place(at_).fail(
          "a theory block holds metric, scalar, vector, let, lagrangian and perturb, up to its 'end'");
    if (theory_keyword(word)) place(at_).fail(quoted(word) + " stands between 'theory' and 'end'");
    const std::vector<std::string> all = statement_keywords();
    std::string advice = next_visible(end) == '=' ? "; a shorthand starts with 'let'" : suggestion(word, all);
    if (advice.empty()) advice = fmt::format(": {}; a comment starts with #", fmt::join(all, ", "));
    place(at_).fail("expected a statement" + advice);
  }

  /// The `end` of a background is a token of its own.
  TokenKind with_background(TokenKind kind, const std::string& word) {
    if (background_ && is_one_of(kind, {T::BACKGROUND, T::LAYER, T::SEPARATION, T::THEORY}))
      place(*background_).fail("this block is not closed with 'end' before the next one");
    if (!background_ && is_one_of(kind, {T::CONSTANTS, T::GUESS}))
      place(at_).fail(quoted(word) + " stands between 'background' and 'end'");
    if (kind == T::BACKGROUND) background_ = at_;
    return kind == T::BLOCK_END && std::exchange(background_, std::nullopt) ? T::BACKGROUND_END : kind;
  }

  /// The `end` of a layer is a token of its own.
  TokenKind with_layers(TokenKind kind) {
    if (layer_ && is_one_of(kind, {T::LAYER, T::SEPARATION, T::THEORY, T::BACKGROUND}))
      place(*layer_).fail("this layer is not closed with 'end' before the next block");
    if (kind == T::LAYER) layer_ = at_;
    return kind == T::BLOCK_END && std::exchange(layer_, std::nullopt) ? T::LAYER_END : kind;
  }

  void set_theory(bool is_open) {
    theory_ = is_open ? std::optional(at_) : std::nullopt;
    if (is_open) declared_.insert({"dOmega", "dphi"});
  }

  /// In a theory, a name with indices becomes one token. Returns whether it is one.
  bool tensor(const std::string& name, size_t end) {
    if (!theory_ || !is_one_of(statement_, {T::LET, T::LAGRANGIAN}) || peek(skip(end, is_space)) != '[' ||
        (function_name(name) && !names_.all.contains(name)))
      return false;
    std::vector<std::string> indices;
    size_t next = skip(end, is_space);
    do {
      const size_t start = skip(next + 1, is_blank);
      indices.push_back(without_edges(source_.ascii.substr(start, word_end(start) - start)));
      next = skip(word_end(start), is_blank);
      if (!is_letter(peek(start)) || (peek(next) != ',' && peek(next) != ']')) {
        place(start).fail(
            "indices are names with commas between them, all written alike, as in Ricci[a, b]; for a "
            "product, "
            "write * before the bracket");
      }
    } while (peek(next) == ',');
    if (indices.size() == 1 && names_.is_variable(indices[0])) return false;
    emit(T::NAME, fmt::format("{}[{}]", name, fmt::join(indices, ",")), next + 1);
    return true;
  }

  bool declares() const {
    if (is_one_of(last(), {T::SCALAR, T::VECTOR, T::EIGENVALUE, T::CONSTANTS})) return true;
    const bool listed = is_one_of(statement_, {T::PARAMETER, T::UNKNOWNS, T::CONSTANTS}) &&
                        last() == T::COMMA && open_.empty();
    return listed || is_one_of(last(), {T::VARIABLE, T::FREQUENCY, T::PARAMETER, T::LET, T::UNKNOWNS,
                                        T::POINT, T::SEPARATION});
  }

  /// Unless it was declared as one name, ωr is two. An index stays with its letter, as in ω0 and r_Λ.
  size_t first_name_end(size_t end) const {
    bool inside_letter = false;
    for (size_t k = at_; k < end; ++k) {
      if (peek(k) != Transcript::letter_edge) continue;
      inside_letter = !inside_letter;
      if (inside_letter && k > at_ && !starts_index(peek(k - 1))) return k;
      if (!inside_letter && is_letter(peek(k + 1)) && !starts_index(peek(k + 1))) return k + 1;
    }
    return end;
  }

  void declare(const std::string& name) {
    declared_.insert(name);
    names_.all.insert(name);
    if (const std::string indexed = typed_name(name_end(), "_"); indexed != typed_name(name_end(), ""))
      names_.lowered[indexed] = name;
    if (last() == T::VARIABLE) names_.variables.insert(name);
    if (last() == T::FREQUENCY) names_.frequency = name;
  }

  /// r_+ is one name, unless r_ is declared.
  size_t name_end() const {
    const size_t end = word_end(at_);
    const bool has_sign = peek(end - 1) == '_' && sign_as_index(peek(end)) != nullptr;
    return has_sign && !declared_.contains(typed_name(end, "")) ? end + 1 : end;
  }

  /// With `joint` before each lowered index.
  std::string typed_name(size_t end, std::string_view joint) const {
    std::string name;
    for (const char c : without_edges(source_.ascii.substr(at_, end - at_))) {
      const char* word = sign_as_index(c);
      name += word != nullptr               ? word
              : c != Transcript::index_mark ? std::string{c}
                                            : std::string(name.empty() ? "_" : joint);
    }
    return name;
  }

  /// V₀ is V0, or V_0 if that is what was declared. Where V₀ was declared, V_0 is it too.
  std::string name_to(size_t end) const {
    const std::string plain = typed_name(end, ""), indexed = typed_name(end, "_");
    if (const auto known = names_.lowered.find(indexed); known != names_.lowered.end()) return known->second;
    if (plain != indexed && names_.all.contains(plain) && names_.all.contains(indexed))
      place(at_).fail(fmt::format("this is ambiguous: write {} or {}", plain, indexed));
    return names_.all.contains(indexed) ? indexed : plain;
  }

  void word() {
    const size_t end = name_end();
    if (end - at_ > limits::name_length) {
      place(at_).fail(fmt::format("the name is longer than the limit of {} characters", limits::name_length));
    }
    const std::string whole = name_to(end);
    if (last() == T::PERTURB) return emit(T::SECTOR, whole, end);
    if (tensor(whole, end)) return;
    // A report may take the name of a function that it uses: report im = im(omega).
    if (declares() || (last() == T::REPORT && !function_name(whole))) declare(whole);
    const bool is_declared = declared_.contains(whole) || declared_.contains(other_shape(whole));
    const size_t stop = is_declared ? end : first_name_end(end);
    const std::string name = name_to(stop);
    if (const std::optional<TokenKind> kind = inner_keyword(name, next_visible(stop))) {
      if (kind == T::WHERE) statement_ = T::WHERE;
      return emit(*kind, name, stop);
    }
    // The small Greek letter is no function.
    const bool is_letter_gamma = name == "gamma" && peek(at_) == Transcript::letter_edge;
    const std::optional<std::string> function = is_letter_gamma ? std::nullopt : function_name(name);
    const bool called = openers.find(next_visible(stop)) != std::string_view::npos;
    // The primes of delta'(x) are part of its name.
    if (const size_t primed = skip(stop, [](char c) { return c == '\''; });
        function == "delta" && primed > stop && !names_.all.contains(name))
      return emit(T::FUNCTION, *function + std::string(primed - stop, '\''), primed);
    // Papers write sech^2(x) and J_0(x), so these are read as LaTeX.
    if (!names_.all.contains(name) && !called && takes_exponent(name) &&
        (next_visible(stop) == '^' || dialect_.latex)) {
      dialect_.latex = true;
      return emit(T::COMMAND, name, stop);
    }
    if (!names_.all.contains(name) && called && name.find('_') == 1 &&
        std::string_view("JYIKW").find(name[0]) != std::string_view::npos)
      dialect_.latex = true;
    // Released files may use sqrt and root before they declare these names.
    const bool is_released = name == "sqrt" || name == "Sqrt" || name == "root";
    if (!function || !called || (is_released ? declared_ : names_.all).contains(name))
      return emit(T::NAME, name, stop);
    if (next_visible(stop) == '[' && name[0] < 'a') dialect_.mathematica = true;
    emit(is_released ? (name == "root" ? T::ROOT : T::SQRT) : T::FUNCTION, *function, stop);
  }

  /// The words that divide a statement.
  std::optional<TokenKind> inner_keyword(const std::string& name, char next) const {
    if (name == "keep" && statement_ == T::BOUNDARY && next == '[') return T::KEEP;
    if (is_match_ && (name == "below" || name == "above") && (next == '(' || next == '[')) return T::FUNCTION;
    if (!open_.empty() || !ends_operand(last())) return std::nullopt;
    if (statement_ == T::SCALAR && name == "rate" && !declared_.contains(name)) return T::RATE;
    if (statement_ == T::CONSTANTS && name == "near") return T::NEAR;
    if (statement_ == T::PERTURB && name == "of") return T::OF;
    if (is_one_of(statement_, {T::BOUNDARY, T::MATCH}) && name == "where" && !declared_.contains(name))
      return T::WHERE;
    if (statement_ != T::SEPARATION) return std::nullopt;
    if (name == "near" && tokens_[tokens_.size() - 2].kind == T::SEPARATION) return T::NEAR;
    return name == "at" ? std::optional(T::AT) : std::nullopt;
  }

  /// A command of LaTeX, or a constant of Maxima.
  void marked_word() {
    const size_t end = peek(at_ + 1) == '|' ? at_ + 2
                       : peek(at_ + 1) == ','
                           ? word_end(at_ + 2)
                           : skip(at_ + 1, [](char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; });
    const std::string name = source_.ascii.substr(at_ + 1, end - at_ - 1);
    if (peek(at_) == '\\') return emit(T::COMMAND, name, end);
    if (name == "i") return emit(T::NAME, "I", end);
    if (name != "e" && name != "pi") place(at_).fail("expected %i, %e or %pi; a comment starts with #");
    emit(T::CONSTANT, name, end);
  }

  void number() {
    if (at_ > 0 && peek(at_ - 1) == ')') place(at_).fail("write * or ^ between a bracket and a number");
    if (at_ > 0 && peek(at_) == '.' && last() == T::NAME && !is_blank(peek(at_ - 1)))
      place(at_).fail("write * between a name and a number");
    size_t end = at_ + number_length(std::string_view(source_.ascii).substr(at_));
    if (peek(end) == '\'' && is_digit(peek(end + 1))) place(end).fail("write a number without separators");
    if (peek(end) == '.' && !ends_sentence(end))
      place(end).fail("a number has one decimal point, before its exponent");
    if (ends_sentence(end - 1)) --end;
    emit(T::NUMBER, source_.ascii.substr(at_, end - at_), end);
  }

  void sign() {
    const std::string_view rest = std::string_view(source_.ascii).substr(at_);
    const Lexeme* found = leading_sign(rest);
    if (found == nullptr) {
      place(at_).fail(fmt::format("unexpected '{}'{}", rest[0], advice_on_sign(rest[0])));
    }
    if (statement_ == T::JUMP && open_.empty() && found->kind == T::OPEN_LIST && opens_row(at_ + 1))
      emit(T::JUMP_MATRIX, "[", at_);
    match_bracket(rest[0]);
    emit(found->kind, std::string(found->text.substr(found->kind == T::METHOD ? 1 : 0)),
         at_ + found->text.size());
  }

  bool opens_row(size_t position) const {
    const char next = peek(skip(position, is_blank));
    return next == '[' || next == '{';
  }

  void open_bracket() {
    open_.push_back(at_);
    if (std::ssize(open_) > limits::nesting) {
      place(at_).fail(fmt::format("brackets are nested deeper than the limit of {}", limits::nesting));
    }
  }

  void match_bracket(char c) {
    if (openers.find(c) != std::string_view::npos) open_bracket();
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
  const Transcript& source_;
  bool is_file_;
  DeclaredNames& names_;
  size_t at_ = 0, strings_ = 0;
  Dialect dialect_;
  bool factor_follows_bar_ = false;  // the last bar that closed a modulus
  TokenKind statement_ = T::END;
  std::vector<size_t> open_;
  bool is_match_ = false;
  std::optional<size_t> background_;  // where the background block that is open starts
  std::optional<size_t> layer_;       // where the layer that is open starts
  std::optional<size_t> theory_;      // where the theory block that is open starts
  std::set<std::string> declared_;    // so far
  std::vector<Token> tokens_;
};

/// A PDF may hold the other shape of a letter. So a name stands for its other shape, if the file declares
/// only that one and never uses it.
void unite_shapes(Tokens& tokens, const DeclaredNames& names) {
  std::map<std::string, int> counts;
  for (const Token& token : tokens) {
    if (token.kind == T::NAME) ++counts[token.text];
  }
  for (Token& token : tokens) {
    if (token.kind != T::NAME || names.all.contains(token.text)) continue;
    const std::string other = other_shape(token.text);
    if (names.all.contains(other) && counts[other] <= (tokens[0].kind == T::FILE_GOAL ? 1 : 0))
      token.text = other;
  }
}

}  // namespace

std::vector<Token> tokenize(const Text& text, Goal goal, DeclaredNames& names) {
  const Transcript source = transcribe(text, names.all, goal == Goal::file);
  std::vector<Token> tokens = Lexer(text, source, goal, names).run();
  // A declared name wins over a function even before its declaration.
  if (std::ranges::any_of(names.all, [](const std::string& name) { return function_name(name).has_value(); }))
    tokens = Lexer(text, source, goal, names).run();
  unite_shapes(tokens, names);
  return in_plain_syntax(tokens, text, names);
}

}  // namespace qnmasym::inline language
