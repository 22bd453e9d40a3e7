#include "boundary/boundary_algebra.h"

#include <numeric>

#include "algebra/field/adjoin.h"
#include "algebra/field/factor.h"
#include "algebra/linear/linear.h"
#include "boundary/local_model.h"
#include "support/work_limit.h"
#include "system/boundary_system.h"
#include "system/coefficients.h"
#include "system/layers.h"

namespace qnmasym::inline boundary {
namespace {

constexpr double optional_work = 1e5;  // products of terms, for an answer that only shortens a path

/// One exponential part that is not ramified makes the series convergent.
bool has_single_valued_solutions(const System& system, const Polynomial& irreducible) {
  const Adjoined root = adjoin_root(irreducible, system.field);
  const Expansion expansion = expand(system.matrix, system.variable, root.value, root.field);
  const Block& block = expansion.blocks[0];
  if (block.equation.finite != system.size() || block.families.size() != 1) return false;
  const Family& family = block.families[0];
  const auto has_no_logarithm = [](const std::vector<Matrix>& term) { return term.size() == 1; };
  return family.exponent.is_integer() &&
         std::ranges::all_of(family_series(block, family, 0), has_no_logarithm);
}

bool has_rational_coefficients(const System& piece) {
  return varying_atoms(piece.matrix.entries(), piece.variable).empty();
}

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

Segment::Segment(System piece, const Coordinate& coordinate, const Break* entry, bool upwards,
                 const AnalyticSource::Stretch& stretch, const Valuation& values)
    : piece_(std::move(piece)), entry_(arguments_of(piece_)) {
  const auto source_of = [&](const Matrix& matrix) -> std::shared_ptr<const CoefficientSource> {
    if (!has_rational_coefficients(piece_)) {
      return std::make_shared<const AnalyticSource>(matrix, piece_.variable, arguments_of(piece_), coordinate,
                                                    stretch, coordinate.far && entry == nullptr, values);
    }
    return std::make_shared<const RationalSource>(matrix, piece_.variable, arguments_of(piece_), coordinate);
  };
  source_ = source_of(piece_.matrix);
  trace_ = source_of(Matrix::identity(1, piece_.matrix.trace()));
  if (entry == nullptr) return;
  entry_.add(entry->position);
  if (!entry->jump) return;
  // The inverse also logs where a jump upwards makes the solutions dependent.
  const Matrix downwards = inverse(*entry->jump), across = (upwards ? *entry->jump : downwards).transposed();
  for (const Scalar& value : entry->jump->entries()) DivisionLog::record(value.denominator());
  for (const Scalar& value : across.entries()) entry_.add(value);
}

bool Segment::is_apparent(size_t index, std::optional<Complex> r, const Evaluator& evaluate,
                          bool decisive) const {
  const DivisionLog paused;
  std::vector<Polynomial>& factors = factors_[index];
  const auto distance = [&](const Polynomial& p) {
    double least = HUGE_VAL;
    for (const Ball& zero : evaluate.zeros(p, Effort::double_bits))
      least = std::min(least, std::abs(zero.to_complex() - *r));
    return least;
  };
  const auto verdict = [&](size_t k) {
    const auto [known, is_new] = verdicts_.try_emplace({index, k, decisive}, false);
    if (is_new) known->second = has_single_valued_solutions(piece_, factors[k]);
    return known->second;
  };
  try {
    const WorkLimit limit(decisive ? HUGE_VAL : optional_work);
    if (factors.empty()) {
      for (auto& one : factor(rational()->poles()[index].in_variable, piece_.field))
        factors.push_back(std::move(one.polynomial));
    }
    if (r && factors.size() > 1)
      return verdict(std::ranges::min_element(factors, {}, distance) - factors.begin());
    for (size_t k = 0; k < factors.size(); ++k) {
      if (!verdict(k)) return false;
    }
    return true;
  } catch (const WorkLimit::Exceeded&) {
    return false;
  }
}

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
    return AnalyticSource::Stretch{k == first ? boundary.point : end(first, index, lower),
                                   end(last, 1 - index, !lower)};
  };
  segments.emplace_back(local, coordinate, nullptr, lower, stretch(first), values);
  for (int k = first; k != last;) {
    const Break& entry = whole.layers.breaks[lower ? k : k - 1];
    k += lower ? 1 : -1;
    segments.emplace_back(piece(whole, k), coordinate, &entry, lower, stretch(k), values);
  }
  add_logged(log, local, degeneracies);
}

Coordinate BoundaryAlgebra::expand_solutions(Wanted wanted) {
  const Point& point = boundary.point;
  const int sign = point.position.has_value() == lower ? 1 : -1;
  const DivisionLog log;
  if (has_rational_coefficients(local)) {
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
