#pragma once

#include <utility>
#include <vector>

#include "algebra/field/scalar.h"

namespace qnmasym::inline algebra {

/// A polynomial in one unnamed unknown over the scalars. It has no zero leading coefficient.
class Polynomial {
 public:
  Polynomial() = default;
  explicit Polynomial(std::vector<Scalar> coefficients);
  /// `value` as a polynomial in `symbol`, on which neither its denominator nor its algebraic numbers depend.
  Polynomial(const Scalar& value, Symbol symbol);
  static Polynomial monomial(const Scalar& coefficient, int power);

  bool is_zero() const { return coefficients_.empty(); }
  /// -1 for zero.
  int degree() const { return static_cast<int>(coefficients_.size()) - 1; }
  /// The lowest power that occurs; INT_MAX for zero.
  int valuation() const;
  const std::vector<Scalar>& coefficients() const { return coefficients_; }
  /// Zero outside 0 ... degree.
  const Scalar& operator[](long power) const;
  /// The lowest field that holds every coefficient.
  FieldPtr field() const;

  Scalar operator()(const Scalar& point) const;
  Polynomial derivative() const;
  Polynomial monic() const;
  /// p(x + shift)
  Polynomial shifted(const Scalar& shift) const;
  /// p(scale x^power)
  Polynomial stretched(const Scalar& scale, int power) const;
  /// x^power p(x), without any negative powers.
  Polynomial times_power(int power) const;
  /// x^degree p(1/x), for a degree not below the polynomial's.
  Polynomial reversed(int degree) const;

  friend Polynomial operator+(const Polynomial& a, const Polynomial& b);
  friend Polynomial operator-(const Polynomial& a, const Polynomial& b) { return a + b * -1; }
  friend Polynomial operator*(const Polynomial& a, const Polynomial& b);
  friend Polynomial operator*(const Polynomial& a, const Scalar& factor);
  bool operator==(const Polynomial&) const = default;

 private:
  std::vector<Scalar> coefficients_;
};

struct Division {
  Polynomial quotient, remainder;
};
Division divide(const Polynomial& a, const Polynomial& b);
/// The monic greatest common divisor.
Polynomial gcd(Polynomial a, Polynomial b);
/// The monic polynomial that has each root of p once.
Polynomial squarefree_part(const Polynomial& p);

/// A rational function of a symbol as a quotient of polynomials in it.
struct Quotient {
  Polynomial numerator, denominator;
};
Quotient as_quotient(const Scalar& value, Symbol symbol);
/// The part of a denominator that depends on the symbol.
Denominator depending_on(Denominator denominator, Symbol symbol);
/// `value` with `replacement` for a symbol on which none of its algebraic numbers depends.
Scalar substitute(const Scalar& value, Symbol symbol, const Scalar& replacement);

/// The power series of a/b, where b(0) is not zero, computed as far as it is read.
class SeriesQuotient {
 public:
  SeriesQuotient(const Polynomial& a, const Polynomial& b);
  Scalar operator[](long power);

 private:
  Polynomial top_, minus_bottom_;
  std::vector<Scalar> terms_;
};

}  // namespace qnmasym::inline algebra
