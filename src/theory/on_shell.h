#pragma once

#include <optional>
#include <vector>

#include "algebra/field/valuation.h"

namespace qnmasym::inline theory {

/// The algebra of a background whose functions are known only as numbers.
///
/// The linearised equations agree with each other, by the Bianchi identity, only where the background's hold.
/// So each of those is solved for a derivative of one function: a characteristic set in Ritt's sense, with
/// linear leaders. It gives the exact solution through one point of the numerical one, on which zeros show.
class OnShell {
 public:
  /// `point` has a generic value for each symbol. Throws InputError.
  OnShell(std::vector<Scalar> equations, Symbol variable, Valuation point);

  /// Zero if the equations make it so. Otherwise the same function, without the derivatives for which they
  /// give a short formula.
  Scalar operator()(const Scalar& value);

 private:
  struct Rule {
    Symbol leader;
    Scalar value;
  };
  std::optional<Rule> best_rule(const Scalar& equation) const;
  const Rule* rule_for(Symbol derivative) const;
  /// Replaces the derivatives whose rules are no longer than this.
  Scalar reduced(const Scalar& value, double longest) const;
  void place_derivatives(const Scalar& value, SymbolSet waiting);

  Symbol variable_;
  std::vector<Rule> rules_;  // no value holds a leader, or a derivative of one
  Valuation point_;
  SymbolSet placed_ = 0;  // the derivatives that the rules have given their values there
};

/// The atoms of the tabulated functions of the variable that the value needs, at any depth.
std::vector<Symbol> numeric_functions(const Scalar& value, Symbol variable);

}  // namespace qnmasym::inline theory
