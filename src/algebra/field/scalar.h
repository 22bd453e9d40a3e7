#pragma once

#include <memory>
#include <vector>

#include "algebra/polynomial/divisor.h"

namespace qnmasym::inline algebra {

struct Field;
using FieldPtr = std::shared_ptr<const Field>;

/// An element of a tower of algebraic extensions of Q(I)(symbols). See field.h for the tower.
///
/// Canonical form: polynomial coordinates in the power basis of the lowest field of the tower that holds the
/// element, over a product of irreducible polynomials none of which divides all coordinates. Equal elements
/// have equal forms, so every zero test is exact. The operands of an operation must lie in one tower.
class Scalar {
 public:
  struct Fraction {
    FieldPtr field;
    std::vector<SymbolPoly> coordinates;
    Denominator denominator;
  };

  Scalar() = default;
  Scalar(long integer) : rational_(integer) {}
  Scalar(Rational value) : rational_(std::move(value)) {}
  explicit Scalar(Symbol symbol) : Scalar(GaussianPoly{SymbolPoly(symbol), {}}) {}
  explicit Scalar(const GaussianPoly& polynomial);
  explicit Scalar(Fraction fraction);
  static Scalar imaginary_unit() { return Scalar(GaussianPoly{{}, Rational(1)}); }

  bool is_zero() const { return !fraction_ && rational_.is_zero(); }
  bool is_rational() const { return !fraction_; }
  bool is_integer() const { return !fraction_ && rational_.is_integer(); }
  /// The value, if is_rational().
  const Rational& rational() const { return rational_; }
  Fraction fraction() const;
  /// The same without a copy, unless is_rational().
  const Fraction& stored_fraction() const { return *fraction_; }
  const FieldPtr& field() const;
  const Denominator& denominator() const;
  /// This times its denominator.
  Scalar numerator() const;
  /// The symbols that the value depends on, through its algebraic numbers and atoms too. Atoms
  /// (function/atom.h) are not among them, so a value without symbols is a number, such as pi + 1.
  SymbolSet symbols() const;
  /// The symbols and atoms in the canonical form and in its algebraic numbers, but not those within atoms.
  SymbolSet indeterminates() const;
  bool depends_on(Symbol symbol) const;
  /// A rough cost of dividing by this, to choose pivots. Numbers cost less than anything with a symbol.
  long complexity() const;

  /// Throws InputError on zero. The divisors go to the DivisionLog.
  Scalar inverse() const;
  Scalar pow(long exponent) const;
  /// By the chain rule through atoms. No algebraic number in the value may depend on the symbol.
  Scalar derivative(Symbol symbol) const;

  Scalar operator-() const { return scaled(-1); }
  friend Scalar operator+(const Scalar& a, const Scalar& b);
  friend Scalar operator-(const Scalar& a, const Scalar& b) { return a + -b; }
  friend Scalar operator*(const Scalar& a, const Scalar& b);
  friend Scalar operator/(const Scalar& a, const Scalar& b) { return a * b.inverse(); }
  Scalar& operator+=(const Scalar& other) { return *this = *this + other; }
  Scalar& operator-=(const Scalar& other) { return *this = *this - other; }
  Scalar& operator*=(const Scalar& other) { return *this = *this * other; }
  friend bool operator==(const Scalar& a, const Scalar& b);

 private:
  friend class Sum;
  Scalar scaled(const Rational& factor) const;
  Scalar partial_derivative(Symbol symbol) const;

  Rational rational_;
  std::shared_ptr<const Fraction> fraction_;
};

/// A sum of products that is brought to canonical form once, at the end.
class Sum {
 public:
  void add(const Scalar& term) { add_product(term, 1); }
  void add_product(const Scalar& a, const Scalar& b);
  Scalar result();

 private:
  /// value/divisor. Long numerical denominators go into the divisor, which saves a gcd at every product.
  struct Slot {
    Scalar::Fraction value;
    Rational divisor;
    void add_product(std::span<const SymbolPoly> a, std::span<const SymbolPoly> b);
  };
  Slot& slot(const Denominator& denominator, const FieldPtr& field);

  Rational rational_;
  std::vector<Slot> slots_;  // one for each distinct denominator
};

/// The product of the divisors.
Scalar expanded(const Denominator& denominator);

}  // namespace qnmasym::inline algebra
