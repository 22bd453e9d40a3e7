#include "language/syntax/applications.h"

#include <optional>
#include <utility>

namespace qnmasym::inline language {
namespace {

using T = Parser::token;

/// An operand, or what a bracket holds.
struct Phrase {
  Dependence dependence = Dependence::none;
  bool has_function = false;      // an unknown, or a shorthand that varies
  bool is_function = false;       // one of those and no more, under any derivatives and brackets
  bool is_derivative = false;     // it ends in a prime, or is a call of diff
  bool is_operator = false;       // Maple's D(u)
  bool is_sum = false;            // outside any inner brackets
  const Token* opener = nullptr;  // if it is one bracket and no more
  const Token* word = nullptr;    // if it is one name or number, under any brackets
  bool is_curved = false;         // more than linear in what varies
  bool is_called = false;         // whether it is a name that the file declares or uses as in f(r)
};

bool is_in(const Phrase& phrase, std::string_view bracket) {
  return phrase.opener != nullptr && phrase.opener->gap != Gap::implied && phrase.opener->text == bracket;
}

/// The names that stand before (r).
std::set<std::string> called_names(TokenSpan in, const DeclaredNames& names) {
  std::set<std::string> called;
  const Token* name = nullptr;
  for (; in.size() > 2; in = in.subspan(1)) {
    if (name != nullptr && starts_with(in, {T::OPEN, T::NAME, T::CLOSE}) && in[0].gap != Gap::implied &&
        names.is_variable(in[1].text))
      called.insert(name->text);
    if (in[0].kind != T::PRIME) name = in[0].kind == T::NAME ? in.data() : nullptr;
  }
  return called;
}

/// Whether a token is a sign of Maple, Maxima or SymPy, in which every product has its *.
bool rules_out_juxtaposition(const Token& token) {
  return (token.text == "diff" && is_one_of(token.kind, {T::FUNCTION, T::METHOD})) || token.text == "**";
}

class Marker {
 public:
  Marker(const Text& text, const DeclaredNames& names, const Dialect& dialect)
      : text_(text), names_(names), dialect_(dialect) {}

  /// Returns what the last side of the statement depends on.
  Dependence run(TokenSpan in, Tokens& out) {
    called_ = called_names(in, names_);
    writes_products_ =
        !dialect_.mathematica && !dialect_.any_latex() && std::ranges::any_of(in, rules_out_juxtaposition);
    Dependence last = Dependence::none;
    while (!in.empty()) {
      const TokenKind kind = in[0].kind;
      if (is_one_of(kind, {T::LET, T::UNKNOWNS, T::EQUALS})) declares_ = kind != T::EQUALS;
      is_report_ = is_report_ || is_one_of(kind, {T::REPORT, T::REPORT_GOAL});
      is_condition_ = is_condition_ || kind == T::WHERE;
      out_.push_back(take(in, 1)[0]);
      if (kind != T::END) last = phrase(in).dependence;
    }
    out = std::move(out_);
    return last;
  }

 private:
  /// An operand with the exponent that follows it.
  struct Base {
    Phrase phrase;
    size_t power;  // the place of the ^ in out_
  };

  [[noreturn]] void fail(const Token& token, const std::string& message) const {
    Place{&text_, token.offset}.fail(message);
  }

  bool is_variable(const Token* word) const {
    return word != nullptr && word->kind == T::NAME && names_.is_variable(word->text);
  }

  Phrase word(const Token& token) const {
    Phrase result{.word = &token};
    if (token.kind == T::NAME) result.dependence = names_.dependence(token.text);
    result.has_function = result.is_function =
        result.dependence >= Dependence::variable && !is_variable(&token);
    result.is_called = names_.with_argument.contains(token.text) || called_.contains(token.text);
    return result;
  }

  /// Only brackets recurse, so the lexer's limit on nesting bounds the depth.
  Phrase bracket(TokenSpan& in) {
    out_.push_back(take(in, 1)[0]);
    Phrase inside = phrase(in);
    while (!closes(in[0])) {  // a word that the parser will refuse
      out_.push_back(take(in, 1)[0]);
      phrase(in);
    }
    out_.push_back(take(in, 1)[0]);
    return inside;
  }

  Phrase call(TokenSpan& in) {
    const Token& name = take(in, 1)[0];
    out_.push_back(name);
    if (!opens(in[0])) return {};
    const bool is_square = in[0].text == "[", is_local = name.text == "at" || name.text == "subs" ||
                                                         name.text == "amplitude" || name.kind == T::ROOT;
    depth_of_points_ += static_cast<int>(is_local);
    const Phrase inside = bracket(in);
    depth_of_points_ -= static_cast<int>(is_local);
    const char32_t first = text_.characters[name.offset];
    const bool may_have_index = (first >= 'a' && first <= 'z') || name.text == "diff";
    if (is_square && may_have_index && opens(in[0]) &&
        (inside.dependence < Dependence::variable || name.text == "log")) {
      fail(
          name,
          "a function takes no index in square brackets; write log(x)/log(b) for a base, or * for a product");
    }
    if (is_local) return {};
    if (name.text == "table")
      return {.dependence = Dependence::variable, .has_function = true, .is_function = true};
    const bool is_derivative = name.text == "diff", is_operator = is_derivative && inside.is_function;
    return {.dependence = inside.dependence,
            .has_function = inside.has_function,
            .is_function = is_operator,
            .is_derivative = is_derivative,
            .is_operator = is_operator,
            .is_curved = inside.dependence >= Dependence::variable};
  }

  /// What a bracket after a constant, or after an expression in several names, is for.
  std::optional<Bracket> after_expression(const Phrase& head, const Token& opener,
                                          const Phrase& inside) const {
    const bool is_name = head.word != nullptr && head.word->kind == T::NAME,
               touches = opener.gap == Gap::none;
    if (opener.text == "[" && !dialect_.latex && (is_name || head.has_function) &&
        (dialect_.mathematica || (touches && !inside.is_sum && inside.dependence < Dependence::variable)))
      return Bracket::ambiguous;
    if (!head.has_function) {
      const bool names_point = inside.word != nullptr && names_.points.contains(inside.word->text);
      const bool looks_like_call =
          is_name ? is_variable(inside.word) || (touches && (inside.word != nullptr || writes_products_))
                  : names_point && head.dependence >= Dependence::variable;
      return looks_like_call ? std::optional(Bracket::ambiguous) : std::nullopt;
    }
    const bool takes_values = head.dependence == Dependence::unknown && (is_condition_ || is_report_);
    if (is_variable(inside.word)) return head.is_derivative ? Bracket::argument : Bracket::ambiguous;
    if (inside.dependence != Dependence::none) return std::nullopt;
    if (head.is_derivative && !inside.is_sum) return Bracket::argument;
    if (inside.word != nullptr || (takes_values && !inside.is_sum)) return Bracket::own_point;
    return std::nullopt;
  }

  /// The same after an unknown or a shorthand that varies.
  std::optional<Bracket> after_function(const Phrase& head, const Token& opener, const Phrase& inside) const {
    const bool touches = opener.gap == Gap::none, is_square = opener.text == "[" && !dialect_.latex;
    if (is_variable(inside.word)) return Bracket::argument;
    if (inside.dependence == Dependence::unknown) return std::nullopt;
    if (inside.dependence != Dependence::none) {
      // f[2 r], SymPy's f{(2 r)} and D(f)(2*r) compose functions. So may f(1/r), f(r - a), and any f(...)
      // beside f(r) or from a program that writes every *.
      const bool is_simple = inside.dependence == Dependence::variable &&
                             (!inside.is_sum || (!inside.is_curved && !inside.has_function));
      const bool takes_arguments = is_square || is_simple || inside.word != nullptr || head.is_operator ||
                                   head.is_called || writes_products_;
      const bool composes =
          (touches && takes_arguments) || (is_square && dialect_.mathematica) || opener.text == "{";
      return composes ? std::optional(Bracket::ambiguous) : std::nullopt;
    }
    if (is_square && (dialect_.mathematica || (touches && !inside.is_sum))) return Bracket::point;
    // Outside at(), nothing in a report may vary.
    if (is_report_ && depth_of_points_ == 0 && touches) return Bracket::point;
    const bool may_be_at_point = head.dependence != Dependence::unknown || is_condition_ || is_report_;
    return inside.is_sum && !may_be_at_point ? std::nullopt : std::optional(Bracket::argument);
  }

  /// Nothing, if the bracket is a factor.
  std::optional<Bracket> purpose(const Phrase& head, const Token& opener, const Phrase& inside) const {
    if (opener.gap == Gap::implied || (opener.text == "{" && !is_in(inside, "(") && dialect_.any_latex()))
      return std::nullopt;
    if (declares_) return Bracket::argument;
    if (opener.text == "[" && is_in(inside, "[") && !dialect_.latex)
      fail(opener,
           "[[ ]] takes a part of a list, and a system file has none; give the entry a name of its own");
    const bool is_spaced_factor = dialect_.mathematica && !dialect_.latex && opener.kind == T::OPEN &&
                                  opener.gap == Gap::space && inside.word == nullptr;
    if (is_spaced_factor && !(is_condition_ && head.dependence == Dependence::unknown && !inside.is_sum))
      return std::nullopt;
    return head.is_function ? after_function(head, opener, inside) : after_expression(head, opener, inside);
  }

  /// f^2(r) is f(r)^2, but f^-1(r) and f^(2)(r) have other meanings too.
  void move_exponent(size_t power, size_t argument) {
    const Token& first = out_[power + 1];
    const bool is_typed = text_.characters[out_[power].offset] == '^' && first.kind == T::OPEN;
    const size_t sign = power + (opens(first) ? 2 : 1);
    const bool is_inverse = out_[sign].kind == T::MINUS && out_[sign + 1].text == "1" &&
                            sign + (opens(first) ? 3 : 2) == argument;
    if (is_typed || is_inverse)
      fail(out_[power],
           "this is ambiguous; write f(r)^n for a power of a function, and primes for derivatives");
    std::rotate(out_.begin() + static_cast<long>(power), out_.begin() + static_cast<long>(argument),
                out_.end());
  }

  /// Reads a bracket. If it is an argument, it is marked, `head` becomes the value, and nothing is returned.
  std::optional<Phrase> factor_or_argument(TokenSpan& in, std::optional<Phrase>& head,
                                           std::optional<Base>& base, Phrase& whole) {
    const Token& opener = in[0];
    const size_t start = out_.size();
    Phrase inside = bracket(in);
    const bool raised = head && base && head->dependence < Dependence::variable;
    std::optional<Bracket> found = raised ? purpose(base->phrase, opener, inside) : std::nullopt;
    const bool skips_exponent = found && (base->phrase.has_function || is_variable(inside.word));
    if (!skips_exponent) found = head ? purpose(*head, opener, inside) : std::nullopt;
    if (!found) {
      inside.is_sum = false;
      inside.opener = &opener;
      return inside;
    }
    out_.insert(out_.begin() + static_cast<long>(start),
                implied(T::ARGUMENT, opener, {static_cast<char>(*found)}));
    if (skips_exponent) {
      move_exponent(base->power, start);
      whole.dependence = std::max(whole.dependence, head->dependence);
      head = base->phrase;
      base.reset();
    }
    const bool stays = is_variable(inside.word) || head->dependence == Dependence::unknown;
    head = stays ? Phrase{head->dependence, head->has_function} : Phrase();
    return std::nullopt;
  }

  static void add(Phrase& whole, const Phrase& part, bool is_bent) {
    whole.is_curved =
        whole.is_curved || part.is_curved ||
        (part.dependence >= Dependence::variable && (is_bent || whole.dependence >= Dependence::variable));
    whole.dependence = std::max(whole.dependence, part.dependence);
    whole.has_function = whole.has_function || part.has_function;
  }

  /// Reads up to a closing bracket, or to a word or sign that divides the statement.
  Phrase phrase(TokenSpan& in) {
    Phrase whole;
    std::optional<Phrase> head;  // the last operand, while an argument may follow
    std::optional<Base> base;    // the one before it, if the last is an exponent
    int parts = 0;
    bool differentiated = false, divides = false;
    const auto close_operand = [&] {
      if (!head) return;
      add(whole, *head, base.has_value() || std::exchange(divides, false));
      if (base) add(whole, base->phrase, true);
      head.reset();
      base.reset();
    };
    while (!in.empty() && !closes(in[0]) && !divides_statement(in[0].kind)) {
      const Token& token = in[0];
      std::optional<Phrase> operand;
      if (opens(token)) {
        operand = factor_or_argument(in, head, base, whole);
      } else if (is_one_of(token.kind, {T::FUNCTION, T::SQRT, T::ROOT})) {
        operand = call(in);
      } else if (token.kind == T::OPERATOR) {
        close_operand();
        std::ranges::copy(take(in, 3), std::back_inserter(out_));
        differentiated = true;
      } else if (out_.push_back(take(in, 1)[0]); starts_operand(token.kind)) {
        operand = word(token);
      } else if (head && is_one_of(token.kind, {T::PRIME, T::METHOD})) {
        if (token.kind == T::METHOD && opens(in[0])) bracket(in);
        head->is_derivative = true;
        head->word = head->opener = nullptr;
      } else if (head && !base && token.kind == T::POWER) {
        base = Base{*std::exchange(head, std::nullopt), out_.size() - 1};
      } else {
        whole.is_sum = whole.is_sum || (head && is_one_of(token.kind, {T::PLUS, T::MINUS}));
        close_operand();
        divides = token.kind == T::OVER;
        ++parts;
      }
      if (!operand) continue;
      close_operand();
      head = operand;
      ++parts;
    }
    if (parts != 1 || !head) {
      close_operand();
      return whole;
    }
    if (differentiated) head->word = head->opener = nullptr;
    head->is_derivative = head->is_derivative || differentiated;
    return *head;
  }

  const Text& text_;
  const DeclaredNames& names_;
  const Dialect& dialect_;
  bool declares_ = false, is_condition_ = false, is_report_ = false, writes_products_ = false;
  int depth_of_points_ = 0;       // of at() and root()
  std::set<std::string> called_;  // the names that stand before (r) in this statement
  Tokens out_;
};

}  // namespace

void Applications::note_calls(TokenSpan file) { names_.with_argument.merge(called_names(file, names_)); }

Tokens Applications::mark(TokenSpan statement, const Dialect& dialect) {
  Tokens out;
  const Dependence dependence = Marker(text_, names_, dialect).run(statement, out);
  const TokenSpan words = TokenSpan(out).subspan(out[0].kind == T::FILE_GOAL ? 1 : 0);
  if (words.size() < 2) return out;
  if (words[0].kind == T::THEORY) outside_block_ = names_.dependences;
  const TokenKind kind = words[0].kind;
  const std::string& name = words[1].text;
  if (kind == T::SEPARATION) {
    names_.dependences[name] = Dependence::frequency;
    outside_block_ = names_.dependences;
  } else if (kind == T::BLOCK_END) {
    names_.dependences = outside_block_;
  } else if (is_one_of(kind, {T::FREQUENCY, T::EIGENVALUE})) {
    names_.dependences[name] = Dependence::frequency;
  } else if (kind == T::VARIABLE) {
    names_.dependences.erase(name);
  } else if (kind == T::LET) {
    const bool has_argument = starts_with(words, {T::LET, T::NAME, T::ARGUMENT});
    if (has_argument) names_.with_argument.insert(name);
    names_.dependences[name] = has_argument ? std::max(dependence, Dependence::variable) : dependence;
  } else if (kind == T::POINT) {
    names_.points.insert(name);
    names_.dependences[name] = Dependence::none;
  } else if (kind == T::REPORT) {
    names_.dependences.try_emplace(name, Dependence::frequency);
  }
  int depth = 0;
  for (size_t k = 1; k < words.size() && is_one_of(kind, {T::PARAMETER, T::UNKNOWNS}); ++k) {
    depth += static_cast<int>(opens(words[k])) - static_cast<int>(closes(words[k]));
    if (depth == 0 && (k == 1 || words[k - 1].kind == T::COMMA))
      names_.dependences[words[k].text] = kind == T::PARAMETER ? Dependence::none : Dependence::unknown;
  }
  return out;
}

}  // namespace qnmasym::inline language
