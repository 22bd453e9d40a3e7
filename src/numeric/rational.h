#pragma once

#include <compare>
#include <string>
#include <utility>

#include "numeric/integer.h"

namespace qnmasym::inline numeric {

/// A rational number in lowest terms, with a positive denominator.
class Rational {
 public:
  Rational() = default;
  Rational(long integer) { fmpz_set_si(&value_.num, integer); }
  Rational(long numerator, long denominator);
  Rational(const Rational& other) { fmpq_set(&value_, &other.value_); }
  Rational(Rational&& other) noexcept { std::swap(value_, other.value_); }
  Rational& operator=(Rational other) noexcept {
    std::swap(value_, other.value_);
    return *this;
  }
  ~Rational() { fmpq_clear(&value_); }

  static Rational from_integer(const fmpz* integer);
  /// Reads "p" or "p/q".
  static Rational parse(const std::string& text);
  /// The exact value of a finite double.
  static Rational from_double(double value);

  fmpq* get() { return &value_; }
  const fmpq* get() const { return &value_; }
  Rational numerator() const { return from_integer(&value_.num); }
  Rational denominator() const { return from_integer(&value_.den); }

  bool is_zero() const { return value_.num == 0; }
  bool is_one() const { return value_.num == 1 && value_.den == 1; }
  bool is_integer() const { return value_.den == 1; }
  int sign() const { return fmpq_sgn(&value_); }
  long bits() const;
  Rational abs() const { return sign() < 0 ? -*this : *this; }
  Rational floor() const;
  Rational ceil() const { return -(-*this).floor(); }
  Rational pow(long exponent) const;
  /// The floor, saturated at 2^61 in size.
  long to_long() const;
  double to_double() const { return fmpq_get_d(&value_); }
  std::string str() const;

  Rational operator-() const;
  friend Rational operator+(const Rational& a, const Rational& b);
  friend Rational operator-(const Rational& a, const Rational& b);
  friend Rational operator*(const Rational& a, const Rational& b);
  friend Rational operator/(const Rational& a, const Rational& b);
  friend bool operator==(const Rational& a, const Rational& b) { return fmpq_equal(a.get(), b.get()) != 0; }
  friend std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
    return fmpq_cmp(a.get(), b.get()) <=> 0;
  }

 private:
  fmpq value_{0, 1};
};

/// The largest g > 0 that makes a/g and b/g integers.
Rational gcd(const Rational& a, const Rational& b);

/// An s > 0 for which value/s^degree is an integer without small factors to that power.
Rational power_part(const Rational& value, int degree);

}  // namespace qnmasym::inline numeric
