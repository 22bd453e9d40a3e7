#include "algebra/field/factor.h"

#include <algorithm>

#include "algebra/field/adjoin.h"
#include "algebra/field/field.h"

namespace qnmasym::inline algebra {
namespace {

/// The multiple of p without denominators, in the scratch symbol.
Scalar cleared(const Polynomial& p) { return p(Scalar(Symbol::scratch())).numerator(); }

std::vector<IrreducibleFactor> factor_over_ground(const Polynomial& p) {
  const std::vector<SymbolPoly> parts = cleared(p).fraction().coordinates;
  std::vector<IrreducibleFactor> result;
  for (const auto& [irreducible, multiplicity] : gaussian_factors({parts[0], parts[1]})) {
    const Polynomial candidate(Scalar(irreducible), Symbol::scratch());
    if (candidate.degree() > 0) result.push_back({candidate.monic(), multiplicity});
  }
  return result;
}

/// Trager: once a shift makes the norm squarefree, its factors over the parent cut p into irreducibles.
std::vector<Polynomial> split_squarefree(const Polynomial& p, const FieldPtr& field) {
  if (p.degree() == 1) return {p};
  for (long k = p.field() == field ? 0 : 1;; ++k) {
    const Scalar shift = generator(field) * k;
    const Polynomial moved = p.shifted(shift);
    const Polynomial norm(relative_norm(cleared(moved), field).norm, Symbol::scratch());
    const std::vector<IrreducibleFactor> below = factor(norm, field->parent);
    if (std::ranges::any_of(below, [](const IrreducibleFactor& f) { return f.multiplicity > 1; })) continue;
    std::vector<Polynomial> result;
    Polynomial rest = moved;
    for (size_t j = 0; j + 1 < below.size(); ++j) {
      const Polynomial part = gcd(rest, below[j].polynomial);
      rest = divide(rest, part).quotient;
      result.push_back(part.shifted(-shift));
    }
    result.push_back(rest.shifted(-shift));
    return result;
  }
}

/// Yun's algorithm.
std::vector<IrreducibleFactor> squarefree_factors(const Polynomial& p) {
  std::vector<IrreducibleFactor> result;
  Polynomial rest = p.monic();
  Polynomial slope = rest.derivative();
  for (int multiplicity = 0; rest.degree() > 0; ++multiplicity) {
    const Polynomial part = gcd(rest, slope);
    if (multiplicity > 0 && part.degree() > 0) result.push_back({part, multiplicity});
    rest = divide(rest, part).quotient;
    slope = divide(slope, part).quotient - rest.derivative();
  }
  return result;
}

/// From this dimension on, a norm with symbols takes seconds to factor.
constexpr int tall_tower = 24;

/// The exponents at a horizon solve a quadratic whose discriminant is a square times a number. Then only that
/// number has to be factored over the tower.
std::optional<std::vector<IrreducibleFactor>> factors_by_discriminant(const Polynomial& p,
                                                                      const FieldPtr& field) {
  const Polynomial monic = p.monic();
  const Scalar centre = monic[1] * Rational(-1, 2), discriminant = centre * centre - monic[0];
  if (discriminant.indeterminates() == 0) return std::nullopt;
  const Scalar outside = power_part(discriminant, 2), inside = discriminant / outside.pow(2);
  if (inside.indeterminates() != 0) return std::nullopt;
  std::vector<IrreducibleFactor> result = factor(Polynomial({-inside, 0, 1}), field);
  if (result.size() == 1) return std::vector<IrreducibleFactor>{{monic, 1}};
  for (IrreducibleFactor& f : result) f.polynomial = Polynomial({f.polynomial[0] * outside - centre, 1});
  return result;
}

}  // namespace

std::vector<IrreducibleFactor> factor(const Polynomial& p, const FieldPtr& field) {
  const DivisionLog paused;
  if (p.degree() < 1) return {};
  if (p.degree() == 1) return {{p.monic(), 1}};
  if (p.degree() == 2 && field->dimension >= tall_tower) {
    if (auto found = factors_by_discriminant(p, field)) return std::move(*found);
  }
  std::vector<IrreducibleFactor> result;
  if (!field->parent) {
    result = factor_over_ground(p);
  } else {
    for (const IrreducibleFactor& coarse :
         p.field() == field ? squarefree_factors(p) : factor(p, field->parent)) {
      for (Polynomial& fine : split_squarefree(coarse.polynomial, field)) {
        result.push_back({std::move(fine), coarse.multiplicity});
      }
    }
  }
  std::ranges::stable_sort(result, {}, [](const IrreducibleFactor& f) { return f.polynomial.degree(); });
  return result;
}

}  // namespace qnmasym::inline algebra
