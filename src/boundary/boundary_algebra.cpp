#include "boundary/boundary_algebra.h"

#include <numeric>

#include "boundary/local_model.h"
#include "system/boundary_system.h"
#include "system/coefficients.h"
#include "system/layers.h"

namespace qnmasym::inline boundary {
namespace {

void add_logged(const DivisionLog& log, const System& system, std::vector<Polynomial>& polynomials) {
  for (const Divisor* divisor : log.divisors()) {
    if ((with_dependencies(divisor->symbols) & (system.variable.bit() | Symbol::scratch().bit())) != 0)
      continue;
    polynomials.emplace_back(Scalar(divisor->value), system.frequency);
  }
}

int piece_beside(const System& whole, int index, bool on_the_left, const Valuation& values) {
  const Approach approach = on_the_left ? Approach::from_above : Approach::from_below;
  return piece_index(whole, whole.boundaries[index].point, approach, values);
}

/// The piece at one boundary, with that boundary alone.
System local_system_at(const System& whole, int index, int piece_index, std::vector<Scalar>& relations) {
  const Boundary& boundary = whole.boundaries[index];
  if (whole.layers.breaks.empty() && is_rational(whole)) {
    BoundarySystem rebased = boundary_system(whole, boundary);
    relations = std::move(rebased.relations);
    return std::move(rebased.system);
  }
  System local = piece(whole, piece_index);
  local.boundaries = {boundary};
  if (!has_atoms(boundary.point.position.value_or(0)) || !is_rational(local)) return local;
  // A pole at a position that is not algebraic shows only through its relations.
  BoundarySystem rebased = boundary_system(local, boundary);
  relations = std::move(rebased.relations);
  return relations.empty() ? local : rebased.system;
}

}  // namespace

BoundaryAlgebra::BoundaryAlgebra(const System& whole, int index, bool on_the_left, const Valuation& values,
                                 Wanted wanted)
    : local(local_system_at(whole, index, piece_beside(whole, index, on_the_left, values), relations)),
      boundary(local.boundaries[0]),
      lower(on_the_left),
      coordinate(expand_solutions(wanted)) {
  const DivisionLog log;
  const int first = piece_beside(whole, index, lower, values),
            last = piece_beside(whole, 1 - index, !lower, values);
  const auto stretch = [&](int k) {
    const auto end = [&](int piece, int side, bool below) {
      return k == piece ? whole.boundaries[side].point
                        : Point{"", whole.layers.breaks[below ? k - 1 : k].position};
    };
    return AnalyticSource::Stretch{end(first, index, lower), end(last, 1 - index, !lower)};
  };
  const auto exit = [&](int k) { return k == last ? nullptr : &whole.layers.breaks[lower ? k : k - 1]; };
  segments.emplace_back(local, coordinate, nullptr, exit(first), lower, stretch(first), values);
  for (int k = first; k != last;) {
    const Break* entry = exit(k);
    k += lower ? 1 : -1;
    segments.emplace_back(piece(whole, k), Coordinate(entry->position, lower ? 1 : -1, arguments_of(whole)),
                          entry, exit(k), lower, stretch(k), values);
  }
  add_logged(log, local, degeneracies);
}

Coordinate BoundaryAlgebra::expand_solutions(Wanted wanted) {
  const Point& point = boundary.point;
  const int sign = point.position.has_value() == lower ? 1 : -1;
  const DivisionLog log;
  if (is_rational(local)) {
    for (const Block& block : expand(local.matrix, local.variable, point.position, local.field).blocks) {
      for (const FamilyPart& part : family_parts(local, boundary, block, wanted))
        families.emplace_back(local, boundary, sign, block, part);
    }
  } else {
    families = model_families(local, sign, wanted, assumed);
    boundary.linear = local.boundaries[0].linear;
  }
  for (const LocalFamily& family : families) {
    irregular = irregular || !family.exponential.empty();
    ramification = std::lcm(ramification, family.ramification);
  }
  add_logged(log, local, degeneracies);
  return {point, sign, irregular, arguments_of(local)};
}

}  // namespace qnmasym::inline boundary
