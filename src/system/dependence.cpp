#include "system/dependence.h"

#include <algorithm>

#include "algebra/function/elementary.h"
#include "algebra/function/relations.h"
#include "algebra/function/special.h"
#include "support/errors.h"
#include "system/sample.h"

namespace qnmasym::inline system {
namespace {

/// What must not vanish for the entries to be analytic: their divisors, and what vanishes at the branch
/// points of their functions.
std::vector<Scalar> critical_values(const Matrix& matrix, Symbol variable) {
  std::vector<Scalar> critical, quotients = matrix.entries();
  for (const Symbol symbol : varying_atoms(matrix.entries(), variable)) {
    const Atom& atom = *atom_of(symbol);
    quotients.push_back(atom.argument);
    if (const std::optional<Scalar> equation = branch_equation(atom)) critical.push_back(*equation);
  }
  Denominator common;
  for (const Scalar& quotient : quotients) common = lcm(common, quotient.denominator());
  for (const auto& [divisor, power] : common) critical.emplace_back(divisor->value);
  std::erase_if(critical, [&](const Scalar& value) { return !value.depends_on(variable); });
  return critical;
}

}  // namespace

bool depends_on_frequency(const Scalar& value, const System& system) {
  const auto holds = [&](Symbol symbol) { return value.depends_on(symbol); };
  return holds(system.frequency) || std::ranges::any_of(system.outer_symbols, holds) ||
         std::ranges::any_of(system.separations, holds, &Separation::constant);
}

bool depends_only_on_parameters(const Scalar& value, const System& system) {
  SymbolSet others = value.symbols();
  for (const Parameter& parameter : system.parameters) {
    if (parameter.symbolic) others &= ~Symbol(parameter.name).bit();
  }
  return others == 0;
}

Denominator varying_factors(Denominator denominator, Symbol variable) {
  std::erase_if(denominator, [&](const auto& factor) {
    return (with_dependencies(factor.first->symbols) & variable.bit()) == 0;
  });
  return denominator;
}

std::vector<Scalar> posed_scalars(const System& system) {
  std::vector<Scalar> values = system.matrix.entries();
  const auto add = [&](const std::vector<Scalar>& more) {
    values.insert(values.end(), more.begin(), more.end());
  };
  for (const Piece& piece : system.layers.pieces) add(piece.matrix.entries());
  for (const Break& edge : system.layers.breaks) {
    values.push_back(edge.position);
    if (edge.jump) add(edge.jump->entries());
    if (edge.match) add(side_by_side(edge.match->below, edge.match->above).entries());
  }
  if (system.period) {
    values.push_back(system.period->factor);
    add(system.period->jump.value_or(Matrix()).entries());
  }
  for (const Boundary& boundary : system.boundaries) {
    if (boundary.point.position) values.push_back(*boundary.point.position);
    for (const LinearCondition& condition : boundary.linear) add(condition.row);
  }
  return values;
}

std::vector<std::string> names_in(const System& system) {
  std::vector<std::string> names = system.unknowns;
  for (const Piece& piece : system.layers.pieces) {
    names.insert(names.end(), piece.unknowns.begin(), piece.unknowns.end());
    for (const Eliminated& unknown : piece.eliminated) names.push_back(unknown.name);
  }
  names.push_back(system.variable.name());
  names.push_back(system.frequency.name());
  for (const Parameter& parameter : system.parameters) names.push_back(parameter.name);
  for (const Eliminated& unknown : system.eliminated) names.push_back(unknown.name);
  for (const Separation& separation : system.separations) names.push_back(separation.constant.name());
  return names;
}

bool holds_frequency(const System& system) {
  return std::ranges::any_of(posed_scalars(system),
                             [&](const Scalar& value) { return value.depends_on(system.frequency); });
}

std::optional<Matrix> regular_value(const Matrix& matrix, const Scalar& position, const System& system) {
  const DivisionLog paused;
  const auto at_position = [&](const Scalar& value) { return composed(value, system.variable, position); };
  try {
    for (const Scalar& critical : critical_values(matrix, system.variable)) {
      const Scalar value = at_position(critical);
      if (value.is_zero() || (has_atoms(value) && vanishes_at(value, sample_values(system))))
        return std::nullopt;
    }
    return matrix.map(at_position);
  } catch (const InputError&) {
    return std::nullopt;  // a division by zero, within the argument of a function
  }
}

}  // namespace qnmasym::inline system
