#pragma once

#include <span>

#include "numeric/ball.h"

namespace qnmasym::inline numeric {

/// One complex number at the thread's Precision, with the interface of Fixed. It is the midpoint of a ball:
/// radii would only grow without bound in a recurrence.
class Big {
 public:
  using Size = Wide;
  static constexpr int width = 1, limb_count = 0;

  Big() = default;
  Big(double real) : value_(real) {}
  Big(Complex z) : value_(z) {}
  explicit Big(const Ball& z) : value_(z.midpoint()) {}

  Complex to_complex(int /*l*/ = 0) const { return value_.to_complex(); }
  const Ball& to_ball(int /*l*/ = 0) const { return value_; }
  void set(int /*l*/, Complex z) { value_ = z; }
  void set(int /*l*/, const Ball& z) { value_ = z.midpoint(); }
  void take(int /*l*/, const Big& from) { value_ = from.value_; }
  acb_struct* get() { return value_.get(); }
  const acb_struct* get() const { return value_.get(); }

  Size size() const { return value_.size(); }
  bool is_zero() const { return acb_is_zero(get()) != 0; }
  Big scaled(Size factor) const;
  Big nudged(Size units) const;

  Big operator-() const { return Big(-value_); }
  friend Big operator+(Big a, const Big& b) {
    a += b;
    return a;
  }
  friend Big operator-(const Big& a, const Big& b);
  friend Big operator*(const Big& a, const Big& b);
  friend Big operator*(const Big& a, double b);
  friend Big operator/(const Big& a, double b);
  friend Big operator/(const Big& a, const Big& b) { return Big(a.value_ / b.value_); }
  friend Big inverse(const Big& z) { return Big(1.0) / z; }
  void operator+=(const Big& other);
  friend Big ldexp(const Big& a, long exponent) { return Big(ldexp(a.value_, exponent)); }

 private:
  Ball value_;
};

Big dot(const Big* coefficients, std::span<const int> offsets, const Big* origin);

/// A positive size, which may lie outside the range of a double, as a number.
Big from_size(Wide size);

/// The principal logarithm, in double precision whatever the size.
Complex quick_log(const Big& value);

}  // namespace qnmasym::inline numeric
