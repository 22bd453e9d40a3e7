#pragma once

#include <flint/flint.h>
#if __FLINT_VERSION >= 3
#include <flint/acb.h>
#include <flint/acb_poly.h>
#else
#include <acb.h>
#include <acb_poly.h>
#endif

#include <complex>
#include <vector>

#include "numeric/rational.h"
#include "numeric/wide.h"

namespace qnmasym::inline numeric {

using Complex = std::complex<double>;

/// Sets the precision, in bits, of this thread's arithmetic on balls while it lives.
class Precision {
 public:
  explicit Precision(long bits) : outer_(std::exchange(current(), bits)) {}
  Precision(const Precision&) = delete;
  Precision& operator=(const Precision&) = delete;
  ~Precision() { current() = outer_; }
  static long bits() { return current(); }

 private:
  static long& current() {
    thread_local long value = 128;
    return value;
  }
  long outer_;
};

/// A complex number with an error radius (Arb's acb). An array of balls is an array of acb.
class Ball {
 public:
  Ball() { acb_init(&value_); }
  Ball(Complex z) : Ball() { acb_set_d_d(&value_, z.real(), z.imag()); }
  Ball(double x) : Ball() { acb_set_d(&value_, x); }
  explicit Ball(const Rational& re, const Rational& im = {});
  Ball(const Ball& other) : Ball() { acb_set(&value_, &other.value_); }
  Ball(Ball&& other) noexcept : Ball() { acb_swap(&value_, &other.value_); }
  Ball& operator=(Ball other) noexcept {
    acb_swap(&value_, &other.value_);
    return *this;
  }
  ~Ball() { acb_clear(&value_); }

  acb_struct* get() { return &value_; }
  const acb_struct* get() const { return &value_; }
  Complex to_complex() const;
  /// The exact real and imaginary parts of the midpoint.
  Rational real() const;
  Rational imag() const;
  Ball midpoint() const;
  Ball conjugate() const;
  bool contains_zero() const { return acb_contains_zero(&value_) != 0; }
  bool is_finite() const { return acb_is_finite(&value_) != 0; }
  long accurate_bits() const { return acb_rel_accuracy_bits(&value_); }
  /// |re| + |im| of the midpoint, in a type that does not underflow at thousands of digits.
  Wide size() const;

  bool operator==(const Ball& other) const { return acb_equal(&value_, &other.value_) != 0; }
  Ball operator-() const;
  friend Ball operator+(const Ball& a, const Ball& b) { return apply(acb_add, a, b); }
  friend Ball operator-(const Ball& a, const Ball& b) { return apply(acb_sub, a, b); }
  friend Ball operator*(const Ball& a, const Ball& b) { return apply(acb_mul, a, b); }
  friend Ball operator/(const Ball& a, const Ball& b) { return apply(acb_div, a, b); }
  Ball& operator+=(const Ball& other) {
    acb_add(&value_, &value_, &other.value_, Precision::bits());
    return *this;
  }
  Ball& operator*=(const Ball& other) {
    acb_mul(&value_, &value_, &other.value_, Precision::bits());
    return *this;
  }

 private:
  static Ball apply(void (*operation)(acb_ptr, acb_srcptr, acb_srcptr, slong), const Ball& a, const Ball& b) {
    Ball result;
    operation(result.get(), a.get(), b.get(), Precision::bits());
    return result;
  }
  acb_struct value_{};
};

Ball exp(const Ball& z);
Ball log(const Ball& z);
/// The principal root. A ball that meets the negative real axis is taken to lie on it.
Ball sqrt(const Ball& z);
Ball pow(const Ball& z, long exponent);
/// z 2^exponent
Ball ldexp(const Ball& z, long exponent);

/// Enclosures of all roots of the polynomial with these coefficients, the constant one first. The roots must
/// be simple. If the precision does not isolate them, they are all indeterminate balls.
std::vector<Ball> polynomial_roots(const std::vector<Ball>& coefficients);

}  // namespace qnmasym::inline numeric
