#include "theory/on_shell.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "algebra/field/polynomial.h"
#include "algebra/function/elementary.h"
#include "algebra/function/relations.h"
#include "algebra/function/tabulated.h"
#include "support/errors.h"

namespace qnmasym::inline theory {
namespace {

/// How often `lower` must be differentiated to give `higher`; negative if that never does.
long steps_between(Symbol lower, Symbol higher) {
  const Atom &a = *atom_of(lower), &b = *atom_of(higher);
  const bool is_same =
      b.kind == Atom::Kind::table && a.table->function == b.table->function && a.argument == b.argument;
  return is_same ? b.index - a.index : -1;
}

long order_of(const Scalar& equation, Symbol variable) {
  long order = -1;
  for (const Symbol atom : numeric_functions(equation, variable))
    order = std::max(order, atom_of(atom)->index);
  return order;
}

bool stands_in_a_function(Symbol symbol, const Scalar& value) {
  return std::ranges::any_of(atoms_in({value}), [&](Symbol atom) {
    return (atom_of(atom)->argument.indeterminates() & symbol.bit()) != 0;
  });
}

}  // namespace

std::vector<Symbol> numeric_functions(const Scalar& value, Symbol variable) {
  std::vector<Symbol> atoms = varying_atoms({value}, variable);
  std::erase_if(atoms, [&](Symbol atom) {
    const Atom& own = *atom_of(atom);
    return own.kind != Atom::Kind::table || !varying_atoms({own.argument}, variable).empty();
  });
  return atoms;
}

OnShell::OnShell(std::vector<Scalar> equations, Symbol variable, Valuation point)
    : variable_(variable), point_(std::move(point)) {
  constexpr int most_rounds = 50;
  for (int round = 0;; ++round) {
    for (Scalar& equation : equations) equation = reduced(equation, HUGE_VAL).numerator();
    // An equation without a function relates the constants, and no derivative needs it.
    std::erase_if(equations, [&](const Scalar& equation) { return order_of(equation, variable) < 0; });
    if (equations.empty()) return;
    std::ranges::sort(equations, std::greater(), [&](const Scalar& equation) {
      return std::pair(order_of(equation, variable), equation.complexity());
    });
    const std::optional<Rule> rule = best_rule(equations.back());
    if (!rule || round == most_rounds)
      throw InputError("the background's equations cannot be solved for the derivatives of its functions");
    equations.pop_back();
    // An earlier rule that holds a derivative of the new leader is an equation again.
    std::erase_if(rules_, [&](const Rule& old) {
      const Scalar zero = Scalar(old.leader) - old.value;
      const auto is_higher = [&](Symbol atom) { return steps_between(rule->leader, atom) > 0; };
      if (std::ranges::none_of(numeric_functions(zero, variable), is_higher)) return false;
      equations.push_back(zero);
      return true;
    });
    rules_.push_back(*rule);
    for (Rule& old : rules_) old.value = reduced(old.value, HUGE_VAL);
  }
}

/// A highest derivative that enters linearly, with the shortest factor.
std::optional<OnShell::Rule> OnShell::best_rule(const Scalar& equation) const {
  std::optional<Rule> best;
  std::pair<long, double> best_merit;
  for (const Symbol atom : numeric_functions(equation, variable_)) {
    if (stands_in_a_function(atom, equation)) continue;
    const auto is_higher = [&](Symbol other) { return steps_between(atom, other) > 0; };
    const Polynomial p(equation, atom);
    if (p.degree() != 1 || std::ranges::any_of(numeric_functions(equation, variable_), is_higher)) continue;
    const std::pair merit(atom_of(atom)->index, -static_cast<double>(p[1].complexity()));
    if (best && merit <= best_merit) continue;
    best = {atom, -p[0] / p[1]};
    best_merit = merit;
  }
  return best;
}

const OnShell::Rule* OnShell::rule_for(Symbol derivative) const {
  const auto found = std::ranges::find_if(
      rules_, [&](const Rule& rule) { return steps_between(rule.leader, derivative) >= 0; });
  return found == rules_.end() ? nullptr : &*found;
}

Scalar OnShell::reduced(const Scalar& value, double longest) const {
  std::map<Symbol, Scalar> changes;
  for (const Symbol atom : varying_atoms({value}, variable_)) {
    const Atom definition = *atom_of(atom);
    if (const Rule* rule = rule_for(atom);
        rule != nullptr && static_cast<double>(rule->value.complexity()) <= longest) {
      Scalar fixed = rule->value;
      for (long k = steps_between(rule->leader, atom); k > 0; --k)
        fixed = reduced(fixed.derivative(variable_), longest) / definition.argument.derivative(variable_);
      changes[atom] = std::move(fixed);
    } else if (const Scalar argument = replaced(definition.argument, changes);
               argument != definition.argument) {
      changes[atom] = applied_to(definition, argument);
    }
  }
  return changes.empty() ? value : with_fewest_atoms(replaced(value, changes));
}

/// A rule's equation, differentiated, is linear in the leader's derivative, and holds only earlier others.
void OnShell::place_derivatives(const Scalar& value, SymbolSet waiting) {
  for (const Symbol atom : numeric_functions(value, variable_)) {
    const Rule* rule = rule_for(atom);
    if (rule == nullptr || ((placed_ | waiting) & atom.bit()) != 0) continue;
    Scalar zero = (Scalar(rule->leader) - rule->value).numerator();
    for (long k = steps_between(rule->leader, atom); k > 0; --k)
      zero = zero.derivative(variable_).numerator();
    place_derivatives(zero, waiting | atom.bit());
    const Polynomial line(zero, atom);
    point_.place(atom, -point_(line[0]) / point_(line[1]));
    placed_ |= atom.bit();
  }
}

Scalar OnShell::operator()(const Scalar& value) {
  constexpr double short_rule = 12 << 20;  // the complexity of a dozen terms; more makes coefficients swell
  Scalar result = reduced(value, short_rule);
  const Scalar top = result.numerator();
  if (numeric_functions(top, variable_).empty()) return result;
  const Precision precision(4L * zero_test_digits);
  place_derivatives(top, 0);
  const Ball number = point_(top);
  if (!number.is_finite())
    throw InputError("the background's equations do not fix the derivatives of its functions");
  return number.contains_zero() ? 0 : result;
}

}  // namespace qnmasym::inline theory
