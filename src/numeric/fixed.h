#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <tuple>

#include "numeric/ball.h"
#include "numeric/lanes.h"

namespace qnmasym::inline numeric {

/// Past this, Arb is as fast as sums of doubles.
constexpr int most_limbs = 6;
/// The bits that a sum of that many doubles is good for. The limbs overlap a little.
constexpr long bits_of_limbs(int limbs) { return limbs <= 2 ? 51 * limbs + 1 : 50 * limbs + 2; }

/// A complex constant as sums of doubles, the largest first.
struct Limbs {
  std::array<double, most_limbs> re{}, im{};

  Limbs() = default;
  Limbs(const Ball& z, int count);
  Ball to_ball() const;
};

/// Complex numbers of fixed size, one to a lane of Real. Each part is an unevaluated sum of `Count` doubles.
/// With most_limbs, only as many are used as the thread's Precision needs.
template <class Real, int Count>
struct Fixed {
  using Size = Real;
  static constexpr int width = width_of<Real>, limb_count = Count;
  std::array<Real, Count> re{}, im{};

  // NOLINTNEXTLINE(*-use-equals-default): GCC would first clear the whole with a slow string instruction
  QNMASYM_INLINE Fixed() {}
  QNMASYM_INLINE Fixed(double real) { re[0] = real; }
  QNMASYM_INLINE Fixed(Complex z) {
    re[0] = z.real();
    im[0] = z.imag();
  }
  QNMASYM_INLINE explicit Fixed(const Limbs& z) {
    for (int k = 0, used = used_limbs(); k < used; ++k) {
      re[k] = z.re[k];
      im[k] = z.im[k];
    }
  }
  explicit Fixed(const Ball& z) : Fixed(Limbs(z, used_limbs())) {}

  QNMASYM_INLINE static int used_limbs() {
    if constexpr (Count <= 2) return Count;
    return static_cast<int>(std::clamp<long>((Precision::bits() + 47) / 50, 3, Count));
  }

  Complex to_complex(int l = 0) const { return {lane(re[0], l), lane(im[0], l)}; }
  Ball to_ball(int l = 0) const {
    if constexpr (Count == 1) return to_complex(l);
    Limbs z;
    for (int k = 0; k < Count; ++k) std::tie(z.re[k], z.im[k]) = std::pair(lane(re[k], l), lane(im[k], l));
    return z.to_ball();
  }
  void set(int l, Complex z) {
    for (int k = 0; k < Count; ++k) set_limb(l, k, k == 0 ? z : 0);
  }
  void set(int l, const Ball& value) {
    if constexpr (Count == 1) return set(l, value.to_complex());
    const Limbs z(value, used_limbs());
    for (int k = 0; k < Count; ++k) set_limb(l, k, {z.re[k], z.im[k]});
  }
  /// Copies one lane of another number.
  void take(int l, const Fixed& from) {
    for (int k = 0; k < Count; ++k) set_limb(l, k, {lane(from.re[k], l), lane(from.im[k], l)});
  }

  /// |re| + |im|
  QNMASYM_INLINE Size size() const { return absolute(re[0]) + absolute(im[0]); }
  /// Times zeros or signed powers of two, which is exact.
  QNMASYM_INLINE Fixed scaled(const Size& factor) const {
    Fixed result;
    for (int k = 0; k < Count; ++k) {
      result.re[k] = re[k] * factor;
      result.im[k] = im[k] * factor;
    }
    return result;
  }
  /// The first limb alone, times a factor.
  QNMASYM_INLINE Fixed leading_times(const Size& factor) const {
    Fixed result;
    result.re[0] = re[0] * factor;
    result.im[0] = im[0] * factor;
    return result;
  }
  /// Moved by `units` in the last place.
  QNMASYM_INLINE Fixed nudged(const Size& units) const {
    const int last = used_limbs() - 1;
    const Real share = units * Real(power_of_two(static_cast<int>(-bits_of_limbs(last + 1))));
    Fixed result = *this;
    result.re[last] += re[0] * share;
    result.im[last] += im[0] * share;
    return result;
  }
  QNMASYM_INLINE Fixed operator-() const { return scaled(-1.0); }

 private:
  void set_limb(int l, int k, Complex z) {
    set_lane(re[k], l, z.real());
    set_lane(im[k], l, z.imag());
  }
};

using OneDouble = Fixed<double, 1>;
using OneDoubleDouble = Fixed<double, 2>;
using DoubleLanes = Fixed<Lanes, 1>;
using WideDoubleLanes = Fixed<WideLanes, 1>;
using DoubleDoubleLanes = Fixed<HalfLanes, 2>;
using MultiDoubleLanes = Fixed<HalfLanes, most_limbs>;

// Arithmetic on sums of doubles, by error-free transformations whose errors cascade through one accumulator
// to a limb (Ogita, Rump and Oishi, SIAM J. Sci. Comput. 26, 1955). An error is relative to the operands.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define QNMASYM_DECLARE_KERNELS(T)                                                                          \
  void add_into(T& out, const T& a, const T& b, double sign);                                               \
  void dot_into(T& out, const T* a, std::span<const int> offsets, const T* origin, int limbs = most_limbs); \
  void scale_into(T& out, const T& a, double factor, bool divide, int limbs = most_limbs);
QNMASYM_DECLARE_KERNELS(OneDoubleDouble)
QNMASYM_DECLARE_KERNELS(DoubleDoubleLanes)
QNMASYM_DECLARE_KERNELS(MultiDoubleLanes)
#undef QNMASYM_DECLARE_KERNELS
// NOLINTEND(bugprone-macro-parentheses)

/// The sum of coefficients[k] origin[offsets[k]]: one row of a recurrence.
template <class Real, int Count>
QNMASYM_INLINE Fixed<Real, Count> dot(const Fixed<Real, Count>* coefficients, std::span<const int> offsets,
                                      const Fixed<Real, Count>* origin) {
  Fixed<Real, Count> out;
  if constexpr (Count == 1) {
    Real rr = 0.0, ri = 0.0, ir = 0.0, ii = 0.0;
    for (const int offset : offsets) {
      const Fixed<Real, 1>&a = *coefficients++, &b = origin[offset];
      rr += a.re[0] * b.re[0];
      ri += a.re[0] * b.im[0];
      ir += a.im[0] * b.re[0];
      ii += a.im[0] * b.im[0];
    }
    out.re[0] = rr - ii;
    out.im[0] = ri + ir;
  } else {
    dot_into(out, coefficients, offsets, origin);
  }
  return out;
}

template <class Real, int Count>
QNMASYM_INLINE Fixed<Real, Count> operator+(const Fixed<Real, Count>& a, const Fixed<Real, Count>& b) {
  Fixed<Real, Count> out;
  if constexpr (Count == 1) {
    out.re[0] = a.re[0] + b.re[0];
    out.im[0] = a.im[0] + b.im[0];
  } else {
    add_into(out, a, b, 1);
  }
  return out;
}

template <class Real, int Count>
QNMASYM_INLINE Fixed<Real, Count> operator-(const Fixed<Real, Count>& a, const Fixed<Real, Count>& b) {
  Fixed<Real, Count> out;
  if constexpr (Count == 1) {
    out.re[0] = a.re[0] - b.re[0];
    out.im[0] = a.im[0] - b.im[0];
  } else {
    add_into(out, a, b, -1);
  }
  return out;
}

template <class Real, int Count>
QNMASYM_INLINE void operator+=(Fixed<Real, Count>& a, const Fixed<Real, Count>& b) {
  if constexpr (Count == 1) {
    a = a + b;
  } else {
    add_into(a, a, b, 1);
  }
}

template <class Real, int Count>
QNMASYM_INLINE Fixed<Real, Count> operator*(const Fixed<Real, Count>& a, const Fixed<Real, Count>& b) {
  Fixed<Real, Count> out;
  if constexpr (Count == 1) {
    out.re[0] = rounded_product(a.re[0], b.re[0]) - rounded_product(a.im[0], b.im[0]);
    out.im[0] = a.re[0] * b.im[0] + a.im[0] * b.re[0];
  } else {
    constexpr int offset = 0;
    dot_into(out, &a, std::span(&offset, 1), &b);
  }
  return out;
}

template <class Real, int Count>
QNMASYM_INLINE Fixed<Real, Count> operator*(const Fixed<Real, Count>& a, double b) {
  if constexpr (Count == 1) {
    return a.scaled(b);
  } else {
    Fixed<Real, Count> out;
    scale_into(out, a, b, false);
    return out;
  }
}

template <class Real, int Count>
QNMASYM_INLINE Fixed<Real, Count> operator/(const Fixed<Real, Count>& a, double b) {
  if constexpr (Count == 1) {
    return a.scaled(1 / b);
  } else {
    Fixed<Real, Count> out;
    scale_into(out, a, b, true);
    return out;
  }
}

/// 1/z, by Newton's iteration from the leading limb.
template <class Real, int Count>
QNMASYM_INLINE Fixed<Real, Count> inverse(const Fixed<Real, Count>& z) {
  using T = Fixed<Real, Count>;
  const Real scale = Real(1.0) / z.size(), x = z.re[0] * scale, y = z.im[0] * scale;  // keeps |z|^2 in range
  const Real factor = scale / (x * x + y * y);
  T result;
  result.re[0] = x * factor;
  result.im[0] = -y * factor;
  for (int right = 1; right < T::used_limbs(); right *= 2) result += result * (T(1.0) - z * result);
  return result;
}

template <class Real, int Count>
QNMASYM_INLINE Fixed<Real, Count> operator/(const Fixed<Real, Count>& a, const Fixed<Real, Count>& b) {
  return a * inverse(b);
}

}  // namespace qnmasym::inline numeric
