#include "algebra/field/factor.h"

#include <algorithm>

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

}  // namespace

std::vector<IrreducibleFactor> factor(const Polynomial& p, const FieldPtr& field) {
  const DivisionLog paused;
  if (p.degree() < 1) return {};
  if (p.degree() == 1) return {{p.monic(), 1}};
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
