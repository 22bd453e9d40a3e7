#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "algebra/polynomial/symbol.h"
#include "numeric/rational.h"

namespace qnmasym::inline algebra {

class IntegerPoly;

/// A polynomial in the symbols over the rationals.
///
/// Canonical form: a rational content times a shared, immutable FLINT polynomial that is primitive and has a
/// positive leading coefficient. A constant has no such part.
class SymbolPoly {
 public:
  /// Exponents are indexed by symbol, without trailing zeros, so that < on them is the monomial order.
  struct Term {
    Rational coefficient;
    std::vector<int> exponents;
  };

  SymbolPoly() = default;
  SymbolPoly(Rational constant) : content_(std::move(constant)) {}
  explicit SymbolPoly(Symbol symbol);
  static SymbolPoly from_terms(const std::vector<Term>& terms);

  bool is_zero() const { return content_.is_zero(); }
  bool is_constant() const { return !primitive_; }
  const Rational& content() const { return content_; }
  SymbolPoly primitive_part() const { return {1, primitive_}; }
  SymbolSet symbols() const;
  long length() const;
  long bits() const;
  int degree(Symbol symbol) const;
  int total_degree() const;
  Term term(long index) const;
  /// All terms, the leading one first.
  std::vector<Term> terms() const;
  /// Calls visit(coefficient, exponents) for those of the primitive part, without a copy. It is not constant.
  void visit_terms(const std::function<void(const fmpz*, std::span<const unsigned long>)>& visit) const;
  /// The coefficients of 1, symbol, symbol^2, ...
  std::vector<SymbolPoly> coefficients(Symbol symbol) const;
  SymbolPoly derivative(Symbol symbol) const;
  /// The quotient, if the division is exact.
  std::optional<SymbolPoly> divided_by(const SymbolPoly& divisor) const;
  /// The irreducible factors of the primitive part, with multiplicities.
  std::vector<std::pair<SymbolPoly, int>> factors() const;
  /// The coefficients in `symbol` modulo a prime, with the other symbols at fixed pseudo-random values.
  /// Empty if the prime divides a denominator.
  std::vector<unsigned long> image(Symbol symbol, unsigned long prime) const;

  SymbolPoly operator-() const { return {-content_, primitive_}; }
  SymbolPoly& operator+=(const SymbolPoly& other);
  friend SymbolPoly operator+(SymbolPoly a, const SymbolPoly& b) { return a += b; }
  friend SymbolPoly operator-(SymbolPoly a, const SymbolPoly& b) { return a += -b; }
  friend SymbolPoly operator*(const SymbolPoly& a, const SymbolPoly& b);
  friend bool operator==(const SymbolPoly& a, const SymbolPoly& b);
  /// The primitive greatest common divisor.
  friend SymbolPoly gcd(const SymbolPoly& a, const SymbolPoly& b);

 private:
  SymbolPoly(Rational content, std::shared_ptr<const IntegerPoly> primitive)
      : content_(std::move(content)), primitive_(content_.is_zero() ? nullptr : std::move(primitive)) {}
  static SymbolPoly canonical(const Rational& scale, std::shared_ptr<IntegerPoly> value);
  int width() const;
  std::shared_ptr<const IntegerPoly> widened(int width) const;

  Rational content_;
  std::shared_ptr<const IntegerPoly> primitive_;
};

}  // namespace qnmasym::inline algebra
