#include "language/syntax/brackets.h"

#include "language/syntax/vocabulary.h"

namespace qnmasym::inline language {
namespace {

using T = Parser::token;

bool is_in(const Phrase& phrase, std::string_view bracket) {
  return phrase.opener != nullptr && phrase.opener->gap != Gap::implied && phrase.opener->text == bracket;
}

/// Whether a token is a sign of Maple, Maxima or SymPy, in which every product has its *.
bool rules_out_juxtaposition(const Token& token) {
  return (token.text == "diff" && is_one_of(token.kind, {T::FUNCTION, T::METHOD})) || token.text == "**";
}

bool touches(const Follower& bracket) { return bracket.tokens[0].gap == Gap::none; }

/// Nothing is called on a sum that holds it: l(l + 1).
bool repeats(const Token* name, const Follower& bracket) {
  return name != nullptr && bracket.inside.is_sum &&
         std::ranges::any_of(bracket.tokens, [&](const Token& token) {
           return token.kind == T::NAME && token.text == name->text;
         });
}

}  // namespace

bool hides_function(const Token* name) {
  return name != nullptr && function_name(name->text) && !(name->has_letter && name->text[0] >= 'a');
}

BracketRules::BracketRules(const Text& text, DeclaredNames& names, const Dialect& dialect,
                           TokenSpan statement, bool has_calls)
    : text_(text),
      names_(names),
      dialect_(dialect),
      writes_products_(!dialect.mathematica && !dialect.any_latex() &&
                       std::ranges::any_of(statement, rules_out_juxtaposition)),
      is_explicit_(has_calls) {
  for (const Token& token : statement) {
    const char32_t typed = text.characters[token.offset];
    is_explicit_ = is_explicit_ || (token.kind == T::TIMES && typed == '*');
    has_indices_ = has_indices_ || (rules_out_juxtaposition(token) && (typed == 'd' || typed == '*'));
  }
  is_explicit_ = is_explicit_ && !dialect.mathematica;
}

bool BracketRules::is_variable(const Token* word) const {
  return word != nullptr && word->kind == T::NAME && names_.is_variable(word->text);
}

bool BracketRules::is_square(const Follower& bracket) const {
  return bracket.tokens[0].text == "[" && !dialect_.latex;
}

void BracketRules::note_product(const Follower& bracket) {
  constexpr size_t most_notes = 3;
  if (names_.notes.size() == most_notes) return;
  names_.notes.push_back(Place{&text_, bracket.tokens[0].offset}.str() +
                         ": this bracket is read as a factor, not as an argument; a * before it says so");
}

std::optional<Bracket> BracketRules::purpose(const Phrase& head, const Follower& bracket,
                                             const Position& position) {
  const Token& opener = bracket.tokens[0];
  const Phrase& inside = bracket.inside;
  if (opener.gap == Gap::implied || (opener.text == "{" && !is_in(inside, "(") && dialect_.any_latex()))
    return std::nullopt;
  if (position.declares) return Bracket::argument;
  if (is_square(bracket) && is_in(inside, "[")) {
    Place{&text_, opener.offset}.fail(
        "[[ ]] takes a part of a list, and a system file has none; give the entry a name of its own");
  }
  const bool is_spaced_factor = dialect_.mathematica && !dialect_.latex && opener.kind == T::OPEN &&
                                opener.gap == Gap::space && inside.word == nullptr;
  if (is_spaced_factor &&
      !(position.is_condition && head.dependence == Dependence::unknown && !inside.is_sum))
    return std::nullopt;
  if (hides_function(head.word) && inside.word == nullptr && !repeats(head.word, bracket) &&
      (!head.is_function || inside.dependence != Dependence::none)) {
    if (head.word->has_letter ? inside.dependence != Dependence::unknown : touches(bracket) && !inside.is_sum)
      return Bracket::ambiguous;
    if (touches(bracket) && !head.is_function && !head.word->has_letter) note_product(bracket);
  }
  if (head.is_function) return after_function(head, bracket, position);
  if (head.word == nullptr || head.word->kind != T::NAME) return after_expression(head, bracket, position);
  return multiplies_constant(*head.word, bracket) ? std::nullopt : std::optional(Bracket::ambiguous);
}

/// After the name of a constant, or of the variable.
bool BracketRules::multiplies_constant(const Token& name, const Follower& bracket) {
  const Phrase& inside = bracket.inside;
  if (is_variable(inside.word) || (is_square(bracket) && dialect_.mathematica)) return false;
  if (!touches(bracket)) return true;
  if (inside.word != nullptr || writes_products_) return false;
  if (inside.has_linear_term && (name.text == "delta" || name.text == "theta" || name.text == "Theta") &&
      !is_variable(&name))
    return false;
  // k[n + 1] may be an entry of a list.
  if (is_square(bracket) && inside.dependence < Dependence::variable &&
      (!inside.is_sum || std::ranges::none_of(bracket.tokens.subspan(1), opens)))
    return false;
  if (inside.dependence == Dependence::unknown || is_variable(&name) || name.text == "I") return true;
  // Brackets round one term, as in k(2*a), have no reason but a call.
  if (!inside.is_sum) return bracket.is_raised || dialect_.mathematica || bracket.tokens[0].text == "[";
  const bool is_function_of_frequency =
      names_.dependence(name.text) == Dependence::frequency && name.text != names_.frequency;
  return !is_function_of_frequency || inside.dependence != Dependence::frequency || repeats(&name, bracket);
}

/// After an unknown or a shorthand that varies, for a bracket that holds the variable or the frequency.
bool BracketRules::multiplies_function(const Phrase& head, const Follower& bracket) {
  const Phrase& inside = bracket.inside;
  // Mathematica's f[2 r] and SymPy's f{(2 r)}
  if ((is_square(bracket) && (dialect_.mathematica || touches(bracket))) || bracket.tokens[0].text == "{")
    return false;
  const bool is_repeated = repeats(head.word, bracket);
  const bool may_be_position = !is_repeated && (!inside.is_sum || inside.has_linear_term);
  const bool shows_calls = head.is_called || head.is_operator || writes_products_;
  // A copy from a PDF has a space in f (r), and so in f (r - a) too.
  if (!touches(bracket))
    return !shows_calls || !may_be_position || inside.has_function || inside.has_frequency || dialect_.latex;
  if (may_be_position || shows_calls) return false;
  if (is_repeated || (inside.has_frequency && inside.dependence == Dependence::variable)) return true;
  // f(6/r^2 - 3/r^3) is a potential, but f(1 + r^2)*u lacks only this one *.
  if (is_explicit_ && !inside.has_pole && !inside.has_function && !inside.has_frequency) return false;
  note_product(bracket);
  return true;
}

std::optional<Bracket> BracketRules::after_function(const Phrase& head, const Follower& bracket,
                                                    const Position& position) {
  const Phrase& inside = bracket.inside;
  if (is_variable(inside.word)) return Bracket::argument;
  if (inside.dependence == Dependence::unknown) {
    const bool composes = is_square(bracket) && dialect_.mathematica && !inside.is_sum;
    return composes ? std::optional(Bracket::ambiguous) : std::nullopt;
  }
  if (inside.dependence != Dependence::none)
    return multiplies_function(head, bracket) ? std::nullopt : std::optional(Bracket::ambiguous);
  if (is_square(bracket) && (dialect_.mathematica || (touches(bracket) && !inside.is_sum)))
    return has_indices_ ? Bracket::ambiguous : Bracket::point;
  // Outside at(), nothing in a report may vary.
  if (position.is_report && position.depth_of_points == 0 && touches(bracket)) return Bracket::point;
  const bool may_be_at_point = head.dependence != Dependence::unknown || position.is_condition ||
                               position.is_report || touches(bracket);
  return inside.is_sum && !may_be_at_point ? std::nullopt : std::optional(Bracket::argument);
}

/// After a number, a call, or an expression in brackets.
std::optional<Bracket> BracketRules::after_expression(const Phrase& head, const Follower& bracket,
                                                      const Position& position) const {
  const Phrase& inside = bracket.inside;
  if (is_square(bracket) && head.has_function &&
      (dialect_.mathematica ||
       (touches(bracket) && !inside.is_sum && inside.dependence < Dependence::variable)))
    return Bracket::ambiguous;
  if (!head.has_function) {
    const bool names_point = inside.word != nullptr && names_.points.contains(inside.word->text);
    const bool looks_like_call =
        (names_point && head.dependence >= Dependence::variable) ||
        (head.is_call && touches(bracket) && (is_variable(inside.word) || writes_products_));
    return looks_like_call ? std::optional(Bracket::ambiguous) : std::nullopt;
  }
  if (is_variable(inside.word)) return head.is_derivative ? Bracket::argument : Bracket::ambiguous;
  const bool is_idle = touches(bracket) && !inside.is_sum && !bracket.is_raised && !dialect_.mathematica;
  if (inside.dependence != Dependence::none) {
    // Maple's (f + g)(r + 1)
    const bool composes = touches(bracket) && writes_products_ && inside.dependence != Dependence::unknown;
    return composes ? std::optional(Bracket::ambiguous) : std::nullopt;
  }
  if (head.is_derivative && !inside.is_sum) return Bracket::argument;
  const bool takes_values =
      head.dependence == Dependence::unknown && (position.is_condition || position.is_report);
  if (inside.word != nullptr || is_idle || (takes_values && !inside.is_sum)) return Bracket::own_point;
  return std::nullopt;
}

}  // namespace qnmasym::inline language
