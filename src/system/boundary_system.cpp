#include "system/boundary_system.h"

#include <algorithm>

#include "algebra/field/adjoin.h"
#include "algebra/function/constants.h"
#include "algebra/function/elementary.h"
#include "algebra/function/relations.h"
#include "system/sample.h"

namespace qnmasym::inline system {
namespace {

template <class Function>
void rewrite_coefficients(System& system, Function function) {
  system.matrix = system.matrix.map(function);
  for (Eliminated& unknown : system.eliminated)
    std::ranges::transform(unknown.row, unknown.row.begin(), function);
  if (system.tortoise) system.tortoise = function(*system.tortoise);
  for (LinearCondition& condition : system.boundaries[0].linear)
    std::ranges::transform(condition.row, condition.row.begin(), function);
}

/// The position over `base`. Roots of symbols keep their tower, as their signs are chosen in it.
Adjoined rebased(const Scalar& position, const FieldPtr& base, const Valuation& sample) {
  if (contains(base, position.field())) return {base, position};
  if (position.field()->parent == base || position.indeterminates() != 0) return {position.field(), position};
  const DivisionLog paused;
  const Symbol x = Symbol::scratch();
  return adjoin_known_root(Polynomial(norm_down_to(Scalar(x) - position, base), x), position, base, sample);
}

}  // namespace

bool BoundarySystem::holds_at(const Valuation& values) const {
  return std::ranges::all_of(relations, [&](const Scalar& zero) { return vanishes_at(zero, values); });
}

BoundarySystem boundary_system(const System& system, const Boundary& boundary) {
  System own = system;
  own.boundaries = {boundary};
  own.points.clear();
  own.at.reset();
  own.layers = {};
  own.field = ground_field();
  rewrite_coefficients(own, [&](const Scalar& entry) {
    own.field = join(own.field, entry.field());
    return entry;
  });
  std::optional<Scalar>& position = own.boundaries[0].point.position;
  if (!position) return {std::move(own), {}};

  const Valuation sample = generic_values(system);
  const Adjoined root = rebased(*position, own.field, sample);
  std::vector<Scalar> zeros;
  FieldPtr field = root.field;
  for (const Symbol symbol : members(root.value.indeterminates() & all_atoms())) {
    const Atom& atom = *atom_of(symbol);
    if (atom.kind != Atom::Kind::zero || !contains(system.field, root.field)) continue;
    zeros.push_back(composed(atom.argument.numerator(), atom.variable, Scalar(symbol)));
    field = join(field, zeros.back().field());
  }
  ConstantRelations relations(field, sample, parameter_symbols(system));
  for (const Scalar& zero : zeros) relations.impose(relations(zero));
  // Other atoms hide poles too, as in 1 + sqrt(1 - Q^2) with Q = pi/4.
  for (const Scalar& entry : has_atoms(root.value) ? own.matrix.entries() : std::vector<Scalar>()) {
    for (const auto& [divisor, power] : depending_on(entry.denominator(), own.variable)) {
      const Scalar value = relations(substitute(Scalar(divisor->value), own.variable, root.value));
      if (!value.is_zero() && vanishes_at(value, sample)) relations.impose(value);
    }
  }
  rewrite_coefficients(own, [&](const Scalar& entry) { return relations(entry); });
  position = relations(root.value);
  own.field = relations.field();
  return {std::move(own), relations.imposed()};
}

}  // namespace qnmasym::inline system
