#pragma once

#include <qd/dd_real.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <type_traits>
#include <vector>

#include "numeric/ball.h"

// Complex floating-point numbers in three precisions behind one interface: double, double-double and Arb.
namespace qnmasym::inline modes {

/// A complex number without the special cases for infinities that slow std::complex down.
template <class Real>
struct Pair {
  Real re = 0.0, im = 0.0;

  Pair() = default;
  Pair(Real real, Real imaginary) : re(real), im(imaginary) {}
  Pair(double real) : re(real) {}
  Pair(Complex z) : re(z.real()), im(z.imag()) {}
  explicit Pair(const Ball& z) : re(rounded(acb_realref(z.get()))), im(rounded(acb_imagref(z.get()))) {}

  Complex to_complex() const { return {leading(re), leading(im)}; }
  Ball to_ball() const {
    if constexpr (std::is_same_v<Real, double>) {
      return to_complex();
    } else {
      const Precision precision(128);
      return (Ball(to_complex()) + Complex(re.x[1], im.x[1])).midpoint();
    }
  }
  /// |re| + |im|
  double size() const { return std::abs(leading(re)) + std::abs(leading(im)); }

  Pair operator-() const { return {-re, -im}; }
  friend Pair operator+(const Pair& a, const Pair& b) { return {a.re + b.re, a.im + b.im}; }
  friend Pair operator-(const Pair& a, const Pair& b) { return {a.re - b.re, a.im - b.im}; }
  friend Pair operator*(const Pair& a, const Pair& b) {
    if constexpr (std::is_same_v<Real, double>) {
      return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
    } else {
      constexpr int offset = 0;
      return dot(&a, std::span(&offset, 1), &b);
    }
  }
  friend Pair operator*(const Pair& a, double b) { return {a.re * b, a.im * b}; }
  friend Pair operator/(const Pair& a, double b) { return {a.re / b, a.im / b}; }
  friend Pair operator/(const Pair& a, const Pair& b) {
    const double scale = 1 / b.size();  // keeps |b|^2 in range
    const Pair unit = b * scale;
    const Real inverse_norm = scale / (unit.re * unit.re + unit.im * unit.im);
    return a * Pair(unit.re * inverse_norm, -unit.im * inverse_norm);
  }
  Pair& operator+=(const Pair& other) { return *this = *this + other; }
  friend Pair ldexp(const Pair& a, int exponent) { return a * std::ldexp(1.0, exponent); }

 private:
  static double leading(double x) { return x; }
  static double leading(const dd_real& x) { return x.x[0]; }
  static Real rounded(const arb_struct* x) {
    const double high = arf_get_d(arb_midref(x), ARF_RND_NEAR);
    if constexpr (std::is_same_v<Real, double>) {
      return high;
    } else {
      Ball rest = high;
      arf_struct* low = arb_midref(acb_realref(rest.get()));
      arf_sub(low, arb_midref(x), low, 64, ARF_RND_NEAR);
      return {high, arf_get_d(low, ARF_RND_NEAR)};
    }
  }
};

using Single = Pair<double>;
using Double = Pair<dd_real>;

/// The midpoint of a ball, at the thread's Precision. Radii would only grow without bound in a recurrence.
class Big {
 public:
  Big() = default;
  Big(double real) : value_(real) {}
  Big(Complex z) : value_(z) {}
  explicit Big(const Ball& z) : value_(z.midpoint()) {}

  Complex to_complex() const { return value_.to_complex(); }
  const Ball& to_ball() const { return value_; }
  long double size() const { return value_.size(); }
  acb_struct* get() { return value_.get(); }
  const acb_struct* get() const { return value_.get(); }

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
  Big& operator+=(const Big& other);
  friend Big ldexp(const Big& a, int exponent) { return Big(ldexp(a.value_, exponent)); }

 private:
  Ball value_;
};

/// The type of T::size().
template <class T>
using Size = decltype(std::declval<T>().size());

/// The sum of coefficients[k] origin[offsets[k]]: one row of a recurrence.
inline Single dot(const Single* coefficients, std::span<const int> offsets, const Single* origin) {
  double rr = 0.0, ri = 0.0, ir = 0.0, ii = 0.0;
  for (const int offset : offsets) {
    const Single &a = *coefficients++, &b = origin[offset];
    rr += a.re * b.re;
    ri += a.re * b.im;
    ir += a.im * b.re;
    ii += a.im * b.im;
  }
  return {rr - ii, ri + ir};
}
Double dot(const Double* coefficients, std::span<const int> offsets, const Double* origin);
Big dot(const Big* coefficients, std::span<const int> offsets, const Big* origin);

template <class T>
T log_of(const T& z) {
  if constexpr (std::is_same_v<T, Single>) return std::log(z.to_complex());
  return T(log(z.to_ball()));
}

template <class T>
T exp_of(const T& z) {
  if constexpr (std::is_same_v<T, Single>) return std::exp(z.to_complex());
  return T(exp(z.to_ball()));
}

/// The value of the polynomial with these coefficients, the constant one first.
template <class T, class Argument>
T horner(std::span<const T> coefficients, const Argument& x) {
  if (coefficients.empty()) return {};
  T value = coefficients.back();
  for (size_t k = coefficients.size() - 1; k-- > 0;) value = value * x + coefficients[k];
  return value;
}

/// z/m, for the index m of a Taylor coefficient.
inline Single over_index(const Single& z, long m) { return z * (1.0 / static_cast<double>(m)); }
Double over_index(const Double& z, long m);
inline Big over_index(const Big& z, long m) { return z / static_cast<double>(m); }

/// The bits that suffice for a term of a sum, if it is `level` times the size of the largest. Some always
/// stay: in a nearly nilpotent gauge each term magnifies the rounding of the one before.
inline long precision_at(long double level) {
  const long spared = level > 0 && level < 1 ? -std::ilogb(level) - 16 : 0;
  return std::clamp(Precision::bits() - spared,
                    std::min(std::max(320L, Precision::bits() / 4), Precision::bits()), Precision::bits());
}

/// How hard one evaluation tries. Its two variants share no rounding, no node and no truncation, so their
/// difference measures the error of either.
struct Effort {
  long bits = 52;  // each series is summed until its terms are under 2^-bits
  int variant = 0;

  static constexpr long single_bits = 52, double_bits = 103;
  /// The bits that the arithmetic carries.
  long precision() const {
    if (bits <= double_bits) return bits <= single_bits ? single_bits : double_bits;
    return (bits + std::max(8L, bits / 24) + 63) / 64 * 64;
  }
  /// The bits that one sum may lose to cancellation.
  double slack() const { return std::min(4.0 + static_cast<double>(precision() - bits), 10 + 0.1 * bits); }
  long double tolerance() const { return std::ldexp(1.0L, static_cast<int>(-bits) - 2 * variant); }
};

/// Calls function(T()) with the cheapest type that serves the effort.
template <class Function>
auto with_number_type(const Effort& effort, Function function) {
  const Precision precision(effort.precision() + (effort.bits <= Effort::double_bits ? 12 : 0));
  if (effort.bits <= Effort::single_bits) return function(Single());
  if (effort.bits <= Effort::double_bits) return function(Double());
  return function(Big());
}

}  // namespace qnmasym::inline modes
