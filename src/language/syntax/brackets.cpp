#include "language/syntax/brackets.h"

#include "language/syntax/typeset.h"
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

/// (e)^x and (d) are how the declared letters are told from Euler's number and from a differential.
bool is_escaped_letter(const Token& word) { return word.text == "e" || word.text == "E" || word.text == "d"; }

}  // namespace

bool hides_function(const Token* name) {
  return name != nullptr && function_name(name->text) && !(name->has_letter && name->text[0] >= 'a');
}

BracketRules::BracketRules(const Text& text, DeclaredNames& names, const Dialect& dialect,
                           TokenSpan statement, const Calls& calls)
    : text_(text),
      names_(names),
      dialect_(dialect),
      calls_(calls),
      writes_products_(!dialect.mathematica && !dialect.any_latex() &&
                       std::ranges::any_of(statement, rules_out_juxtaposition)),
      is_typeset_(is_typeset(statement, dialect, text)) {
  for (const Token& token : statement) {
    const char32_t typed = text.characters[token.offset];
    has_indices_ = has_indices_ || (rules_out_juxtaposition(token) && (typed == 'd' || typed == '*'));
  }
}

bool BracketRules::is_variable(const Token* word) const {
  return word != nullptr && word->kind == T::NAME && names_.is_variable(word->text);
}

bool BracketRules::is_square(const Follower& bracket) const {
  return bracket.tokens[0].text == "[" && !dialect_.latex;
}

/// Whether the writer has put a space before the bracket on purpose: a typed one, or LaTeX's thin one.
bool BracketRules::is_set_apart(const Follower& bracket) const {
  if (touches(bracket) || calls_.are_spaced) return false;
  std::u32string_view before = std::u32string_view(text_.characters).substr(0, bracket.tokens[0].offset);
  if (before.ends_with(U"\\left")) before.remove_suffix(std::string_view("\\left").size());
  return !is_typeset_ || before.substr(0, before.find_last_not_of(U' ') + 1).ends_with(U"\\,");
}

/// lambda(l + 1), where lambda is defined by l.
bool BracketRules::shifts_own_name(const Token& shorthand, const Follower& bracket) const {
  const auto held = names_.held.find(shorthand.text);
  const TokenSpan in = bracket.tokens;
  return held != names_.held.end() && in.size() == 5 && held->second.contains(in[1].text) &&
         in[3].kind == T::NUMBER;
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
    if (head.word->has_letter ? inside.dependence != Dependence::unknown
                              : touches(bracket) && (!inside.is_sum || head.word->text == "Gamma"))
      return Bracket::ambiguous;
    if (touches(bracket) && !head.is_function && !head.word->has_letter) note_product(bracket);
  }
  if (head.is_function) return after_function(head, bracket, position);
  if (head.word == nullptr || head.word->kind != T::NAME) return after_expression(head, bracket, position);
  return multiplies_constant(head, bracket) ? std::nullopt : std::optional(Bracket::ambiguous);
}

/// After the name of a constant, or of the variable.
bool BracketRules::multiplies_constant(const Phrase& head, const Follower& bracket) const {
  const Token& name = *head.word;
  const Phrase& inside = bracket.inside;
  if (is_square(bracket) && dialect_.mathematica) return false;
  if (inside.word != nullptr) return !touches(bracket) && is_escaped_letter(*inside.word);
  if (head.has_frequency && name.text != names_.frequency && inside.dependence == Dependence::frequency)
    return repeats(&name, bracket) || (inside.is_sum && is_set_apart(bracket));
  if (is_set_apart(bracket)) return true;
  const bool names_step =
      name.text == "delta" || name.text == "theta" || name.text == "Theta" || name.text == "H";
  if ((names_step && inside.has_linear_term && !is_variable(&name)) || shifts_own_name(name, bracket))
    return false;
  if (!touches(bracket)) return true;
  if (writes_products_) return false;
  // k[n + 1] may be an entry of a list.
  if (is_square(bracket) && inside.dependence < Dependence::variable &&
      (!inside.is_sum || std::ranges::none_of(bracket.tokens.subspan(1), opens)))
    return false;
  if (inside.dependence == Dependence::unknown || is_variable(&name) || name.text == "I") return true;
  // Brackets round one term, as in k(2*a), have no reason but a call.
  return inside.is_sum || bracket.is_raised || dialect_.mathematica || bracket.tokens[0].text == "[";
}

/// After an unknown or a shorthand that varies, for a bracket that holds the variable or the frequency. The
/// more it looks like a position, the more it takes to show a product.
bool BracketRules::multiplies_function(const Phrase& head, const Follower& bracket) {
  const Phrase& inside = bracket.inside;
  // Mathematica's f[2 r] and SymPy's f{(2 r)}
  if ((is_square(bracket) && (dialect_.mathematica || touches(bracket))) || bracket.tokens[0].text == "{" ||
      inside.word != nullptr)
    return false;
  const bool is_close = touches(bracket) || calls_.are_spaced;
  const bool shows_calls = head.is_called || head.is_operator || writes_products_;
  if (is_close && shows_calls) return false;
  if (repeats(head.name, bracket)) return true;
  if (inside.dependence == Dependence::frequency)
    return head.has_frequency ? inside.is_sum && is_set_apart(bracket) : inside.is_sum || !is_close;
  const bool is_curved_sum = inside.is_sum && !inside.has_linear_term, has_terms = inside.varying_terms > 1;
  // 6/r^2 - V and omega^2 - V are no positions.
  if (is_curved_sum && has_terms && (inside.has_pole || inside.has_frequency)) return true;
  if (is_close || shows_calls) return false;
  const bool multiplies = is_set_apart(bracket) && calls_.names.empty()
                              ? inside.is_sum || inside.has_pole || bracket.is_raised
                              : is_curved_sum && (has_terms || inside.has_pole);
  if (multiplies) note_product(bracket);
  return multiplies;
}

/// The same for a bracket that holds an unknown. A nonlinear equation may have V(phi) and V(phi - 1).
bool BracketRules::multiplies_unknowns(const Phrase& head, const Follower& bracket) const {
  const Phrase& inside = bracket.inside;
  if (is_square(bracket) && dialect_.mathematica && !inside.is_sum) return false;
  if (head.dependence == Dependence::unknown && head.name != nullptr && names_.held.contains(head.name->text))
    return inside.is_sum && (inside.varying_terms > 1 || is_set_apart(bracket));
  return inside.word == nullptr || bracket.is_primed;
}

std::optional<Bracket> BracketRules::after_function(const Phrase& head, const Follower& bracket,
                                                    const Position& position) {
  const Phrase& inside = bracket.inside;
  if (is_variable(inside.word)) return Bracket::argument;
  if (inside.dependence != Dependence::none) {
    const bool multiplies = inside.dependence == Dependence::unknown ? multiplies_unknowns(head, bracket)
                                                                     : multiplies_function(head, bracket);
    return multiplies ? std::nullopt : std::optional(Bracket::ambiguous);
  }
  if (is_square(bracket) && (dialect_.mathematica || (touches(bracket) && !inside.is_sum))) {
    // A paper has square brackets round other ones: f[l(l + 1)].
    const bool may_be_factor = !dialect_.mathematica && std::ranges::any_of(bracket.tokens.subspan(1), opens);
    return has_indices_ || may_be_factor ? Bracket::ambiguous : Bracket::point;
  }
  // Outside at(), nothing in a report may vary.
  if (position.is_report && position.depth_of_points == 0 && touches(bracket)) return Bracket::point;
  const bool may_be_at_point = head.dependence != Dependence::unknown || position.is_condition ||
                               position.is_report || touches(bracket) || calls_.are_spaced;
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
    // (rho + p)(r) and (n + 1)(omega), of shorthands that happen to be constant
    const bool names_argument = inside.word != nullptr && inside.dependence != Dependence::none &&
                                inside.dependence != Dependence::unknown && head.word == nullptr &&
                                head.dependence < Dependence::variable;
    const bool looks_like_call =
        names_argument || (names_point && head.dependence >= Dependence::variable) ||
        (head.is_call && touches(bracket) && (is_variable(inside.word) || writes_products_));
    return looks_like_call ? std::optional(Bracket::ambiguous) : std::nullopt;
  }
  if (is_variable(inside.word)) return head.is_derivative ? Bracket::argument : Bracket::ambiguous;
  const bool is_idle = touches(bracket) && !inside.is_sum && !bracket.is_raised && !dialect_.mathematica;
  if (inside.dependence != Dependence::none) {
    // Maple's (f + g)(r + 1)
    const bool composes = (inside.word != nullptr || (touches(bracket) && writes_products_)) &&
                          inside.dependence != Dependence::unknown;
    return composes ? std::optional(Bracket::ambiguous) : std::nullopt;
  }
  if (head.is_derivative && !inside.is_sum) return Bracket::argument;
  const bool takes_values =
      head.dependence == Dependence::unknown && (position.is_condition || position.is_report);
  if (inside.word != nullptr || is_idle || (takes_values && !inside.is_sum)) return Bracket::own_point;
  return std::nullopt;
}

}  // namespace qnmasym::inline language
