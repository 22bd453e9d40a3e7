#pragma once

#include <optional>

#include "language/syntax/syntax.h"
#include "language/syntax/token.h"

namespace qnmasym::inline language {

/// An operand, or what a bracket holds.
struct Phrase {
  Dependence dependence = Dependence::none;
  bool has_function = false;   // an unknown, or a shorthand that varies
  bool has_frequency = false;  // or a name that depends on it
  bool is_function = false;  // an unknown or such a shorthand and no more, under any derivatives and brackets
  bool is_derivative = false;     // it ends in a prime, or is a call of diff
  bool is_operator = false;       // Maple's D(u)
  bool is_call = false;           // of a built-in function
  bool is_sum = false;            // outside any inner brackets
  const Token* opener = nullptr;  // if it is one bracket and no more
  const Token* word = nullptr;    // if it is one name or number, under any brackets
  bool is_curved = false;         // more than linear in what varies
  bool has_linear_term = false;   // a constant multiple of the variable
  bool has_pole = false;          // it divides by something that varies
  bool is_called = false;         // whether it is a name that the file declares or uses as in f(r)
  const Token* name = nullptr;    // if it is one name, under any derivatives and brackets
  int varying_terms = 0;          // that are no constants
};

/// The names that stand before (r).
struct Calls {
  std::set<std::string> names;
  bool are_spaced = false;  // whether one is written f (r)
};

/// A bracket that follows an operand.
struct Follower {
  TokenSpan tokens;  // from the opening bracket to the closing one
  Phrase inside;
  bool is_raised;  // whether an exponent or a prime gives it a reason to be there
  bool is_primed;
};

/// Where in its statement a bracket stands.
struct Position {
  bool declares = false, is_condition = false, is_report = false;
  int depth_of_points = 0;  // of at() and root()
};

/// Whether a declared name is spelled as a built-in function is. A small Greek letter is none.
bool hides_function(const Token* name);

/// The rules of docs/pasting.md that tell an argument from a factor.
class BracketRules {
 public:
  /// `calls` are those of the statement. Notes on doubtful products are added to `names`.
  BracketRules(const Text& text, DeclaredNames& names, const Dialect& dialect, TokenSpan statement,
               const Calls& calls);

  /// Nothing, if the bracket is a factor. Throws a LocatedError.
  std::optional<Bracket> purpose(const Phrase& head, const Follower& bracket, const Position& position);

 private:
  bool is_variable(const Token* word) const;
  bool is_square(const Follower& bracket) const;
  bool is_set_apart(const Follower& bracket) const;
  bool shifts_own_name(const Token& shorthand, const Follower& bracket) const;
  bool multiplies_constant(const Phrase& head, const Follower& bracket) const;
  bool multiplies_function(const Phrase& head, const Follower& bracket);
  bool multiplies_unknowns(const Phrase& head, const Follower& bracket) const;
  std::optional<Bracket> after_function(const Phrase& head, const Follower& bracket,
                                        const Position& position);
  std::optional<Bracket> after_expression(const Phrase& head, const Follower& bracket,
                                          const Position& position) const;
  void note_product(const Follower& bracket);

  const Text& text_;
  DeclaredNames& names_;
  const Dialect& dialect_;
  const Calls& calls_;
  bool writes_products_;      // whether the statement is from a program that writes every *
  bool is_typeset_;           // whether it is from LaTeX or a page, where a space means nothing
  bool has_indices_ = false;  // whether it is from Maple or Maxima, where V[0] is a name
};

}  // namespace qnmasym::inline language
