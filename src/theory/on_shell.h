#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "algebra/function/atom.h"

namespace qnmasym::inline theory {

/// The algebra of a background whose functions are known only as numbers.
///
/// The linearised equations agree with each other, by the Bianchi identity, only where the background's hold.
/// So each of those is solved for a derivative of one function, which then never appears: a characteristic
/// set in Ritt's sense, with linear leaders.
class OnShell {
 public:
  /// `has_no_zero` says of a function whether it is safe to divide by. Throws InputError.
  OnShell(std::vector<Scalar> equations, Symbol variable,
          const std::function<bool(const Scalar&)>& has_no_zero);

  /// The same function, without the derivatives that the equations fix.
  Scalar operator()(const Scalar& value) const;

 private:
  struct Rule {
    Symbol leader;
    Scalar value;
  };
  std::optional<Rule> best_rule(const Scalar& equation,
                                const std::function<bool(const Scalar&)>& has_no_zero) const;
  std::optional<Scalar> value_of(Symbol derivative) const;

  Symbol variable_;
  std::vector<Rule> rules_;  // no value holds a leader, or a derivative of one
};

/// The atoms of the tabulated functions of the variable that the value needs, at any depth.
std::vector<Symbol> numeric_functions(const Scalar& value, Symbol variable);

}  // namespace qnmasym::inline theory
