#pragma once

#include "numeric/ball.h"

namespace qnmasym::inline proof {

/// A number that is not negative (Arb's mag). The operators round up, and the named functions round down.
class Magnitude {
 public:
  Magnitude() { mag_init(&value_); }
  explicit Magnitude(double x) : Magnitude() { mag_set_d(&value_, x); }
  explicit Magnitude(const mag_struct* x) : Magnitude() { mag_set(&value_, x); }
  Magnitude(const Magnitude& other) : Magnitude(&other.value_) {}
  Magnitude(Magnitude&& other) noexcept : Magnitude() { mag_swap(&value_, &other.value_); }
  Magnitude& operator=(Magnitude other) noexcept {
    mag_swap(&value_, &other.value_);
    return *this;
  }
  ~Magnitude() { mag_clear(&value_); }

  static Magnitude above(const Ball& z) { return made(acb_get_mag, z.get()); }
  static Magnitude below(const Ball& z) { return made(acb_get_mag_lower, z.get()); }
  static Magnitude below(const arb_struct* x) { return made(arb_get_mag_lower, x); }
  /// Exactly.
  static Magnitude power_of_two(long exponent) { return made(mag_set_ui_2exp_si, 1UL, exponent); }

  const mag_struct* get() const { return &value_; }
  bool is_zero() const { return mag_is_zero(&value_) != 0; }
  /// For guesses only.
  double estimate() const { return mag_get_d(&value_); }

  /// The difference, or zero if that is negative.
  Magnitude lower_difference(const Magnitude& upper) const { return made(mag_sub_lower, get(), upper.get()); }
  Magnitude lower_sum(const Magnitude& other) const { return made(mag_add_lower, get(), other.get()); }

  friend Magnitude operator+(const Magnitude& a, const Magnitude& b) {
    return made(mag_add, a.get(), b.get());
  }
  friend Magnitude operator*(const Magnitude& a, const Magnitude& b) {
    return made(mag_mul, a.get(), b.get());
  }
  friend Magnitude operator/(const Magnitude& a, const Magnitude& b) {
    return made(mag_div, a.get(), b.get());
  }
  friend bool operator<(const Magnitude& a, const Magnitude& b) { return mag_cmp(a.get(), b.get()) < 0; }
  Magnitude& operator+=(const Magnitude& other) {
    mag_add(&value_, &value_, other.get());
    return *this;
  }
  void add_product(const Magnitude& a, const Magnitude& b) { mag_addmul(&value_, a.get(), b.get()); }

 private:
  template <class Operation, class... Operands>
  static Magnitude made(Operation operation, Operands... operands) {
    Magnitude result;
    operation(&result.value_, operands...);
    return result;
  }

  mag_struct value_{};
};

/// A ball that holds every number within `radius` of one in `centre`.
inline Ball with_radius(Ball centre, const Magnitude& radius) {
  acb_add_error_mag(centre.get(), radius.get());
  return centre;
}

}  // namespace qnmasym::inline proof
