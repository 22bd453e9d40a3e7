#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "algebra/polynomial/symbol_poly.h"

namespace qnmasym::inline algebra {

/// A polynomial re + I im in the symbols, over the Gaussian rationals.
struct GaussianPoly {
  SymbolPoly re, im;

  bool is_constant() const { return re.is_constant() && im.is_constant(); }
  SymbolSet symbols() const { return re.symbols() | im.symbols(); }
  /// The highest-ranking symbol that occurs.
  Symbol main_symbol() const;
  GaussianPoly conjugate() const { return {re, -im}; }
  SymbolPoly norm() const { return re * re + im * im; }
  GaussianPoly leading_coefficient() const;
  /// The associate with coprime integer coefficients and a positive real leading one.
  GaussianPoly normalised() const;
  std::optional<GaussianPoly> divided_by(const GaussianPoly& divisor) const;

  bool operator==(const GaussianPoly&) const = default;
  friend GaussianPoly operator*(const GaussianPoly& a, const GaussianPoly& b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
};

/// The normalised irreducible factors over Q(I), with multiplicities.
std::vector<std::pair<GaussianPoly, int>> gaussian_factors(const GaussianPoly& value);

}  // namespace qnmasym::inline algebra
