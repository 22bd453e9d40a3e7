#pragma once

#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>

#include "numeric/wide.h"

// Real numbers side by side in the compiler's vector type, and the same operations on a single one. Every
// operation is rounded as written, so a lane has the same bits on any processor, and as a single number.

/// Forces a small function into its caller, whose instruction set it then uses.
#define QNMASYM_INLINE [[gnu::always_inline]] inline

/// Compiles a hot function for several instruction sets, of which the best is chosen at run time.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define QNMASYM_KERNEL [[gnu::target_clones("avx512f", "fma", "default")]]
#define QNMASYM_CHOOSES_INSTRUCTIONS
#else
#define QNMASYM_KERNEL
#endif

namespace qnmasym::inline numeric {

constexpr int lane_count = 8;

/// Whether the processor's registers hold lane_count doubles.
inline bool has_wide_registers() {
#ifdef QNMASYM_CHOOSES_INSTRUCTIONS
  return __builtin_cpu_supports("avx512f");
#else
  return false;
#endif
}

/// The compiler's vectors of that many doubles, and of as many integers.
template <int Width>
struct VectorTypes;
template <>
struct VectorTypes<4> {
  using Vector = double __attribute__((vector_size(32)));
  using Bits = std::int64_t __attribute__((vector_size(32)));
};
template <>
struct VectorTypes<8> {
  using Vector = double __attribute__((vector_size(64)));
  using Bits = std::int64_t __attribute__((vector_size(64)));
};

/// One or two vectors. GCC keeps a vector that is wider than the registers in memory, at a fifth of the
/// speed.
template <int Width, int Parts>
struct alignas(sizeof(double) * Width * Parts) Pack {
  using Vector = typename VectorTypes<Width>::Vector;
  using Bits = typename VectorTypes<Width>::Bits;
  Vector v[Parts];  // NOLINT(modernize-avoid-c-arrays): a template argument would lose the attribute

  QNMASYM_INLINE Pack() : v{} {}
  QNMASYM_INLINE Pack(double x) {
#ifdef __clang__
    v[0] = x - Vector{};
#else
    // In a clone for wider instructions, GCC would insert the elements of a list one by one.
    v[0] = __builtin_shuffle(Vector{x}, Bits{});
#endif
    if constexpr (Parts > 1) v[1] = v[0];
  }
  // With a trivial assignment, GCC 12 puts the value that a function returns in a slot that is not aligned.
  Pack(const Pack&) = default;
  ~Pack() = default;
  QNMASYM_INLINE Pack& operator=(const Pack& other) {  // NOLINT(*-use-equals-default,*-self-assignment)
    v[0] = other.v[0];
    if constexpr (Parts > 1) v[1] = other.v[1];
    return *this;
  }

// The pack whose vector k is the expression.
#define QNMASYM_RETURN_EACH(expression)                                            \
  Pack out;                                                                        \
  _Pragma("GCC unroll 2") for (int k = 0; k < Parts; ++k) out.v[k] = (expression); \
  return out

  QNMASYM_INLINE Pack operator-() const { QNMASYM_RETURN_EACH(-v[k]); }
  QNMASYM_INLINE friend Pack operator+(const Pack& a, const Pack& b) { QNMASYM_RETURN_EACH(a.v[k] + b.v[k]); }
  QNMASYM_INLINE friend Pack operator-(const Pack& a, const Pack& b) { QNMASYM_RETURN_EACH(a.v[k] - b.v[k]); }
  QNMASYM_INLINE friend Pack operator*(const Pack& a, const Pack& b) { QNMASYM_RETURN_EACH(a.v[k] * b.v[k]); }
  QNMASYM_INLINE friend Pack operator/(const Pack& a, const Pack& b) { QNMASYM_RETURN_EACH(a.v[k] / b.v[k]); }
  QNMASYM_INLINE void operator+=(const Pack& other) { *this = *this + other; }

  QNMASYM_INLINE friend Pack absolute(const Pack& x) {
    QNMASYM_RETURN_EACH(reinterpret_cast<Vector>(reinterpret_cast<Bits>(x.v[k]) & INT64_MAX));
  }
  /// 1 where a > b or a is NaN, else 0, for numbers without a sign.
  QNMASYM_INLINE friend Pack exceeds(const Pack& a, const Pack& b) {
    QNMASYM_RETURN_EACH(
        reinterpret_cast<Vector>(mask_above(a.v[k], b.v[k]) & std::bit_cast<std::int64_t>(1.0)));
  }
  /// GCC would otherwise read a number from memory again for each product, and wait for those loads.
  QNMASYM_INLINE friend Pack read_once(const Pack& x) {
    QNMASYM_RETURN_EACH(static_cast<const volatile Vector&>(x.v[k]));
  }
  /// a b + c with one rounding
  QNMASYM_INLINE friend Pack fused(const Pack& a, const Pack& b, const Pack& c) {
    QNMASYM_RETURN_EACH(fused_vector(a.v[k], b.v[k], c.v[k]));
  }
#undef QNMASYM_RETURN_EACH

  QNMASYM_INLINE friend double lane(const Pack& x, int l) {
    return x.v[static_cast<unsigned>(l) / Width][static_cast<unsigned>(l) % Width];
  }
  QNMASYM_INLINE friend void set_lane(Pack& x, int l, double value) {
    x.v[static_cast<unsigned>(l) / Width][static_cast<unsigned>(l) % Width] = value;
  }
  QNMASYM_INLINE friend double sum_of_lanes(const Pack& x) {
    const Vector s = Parts > 1 ? x.v[0] + x.v[Parts - 1] : x.v[0];
    if constexpr (Width == 4) {
      return (s[0] + s[2]) + (s[1] + s[3]);
    } else {
      return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
    }
  }

 private:
  QNMASYM_INLINE static Bits mask_above(const Vector& a, const Vector& b) {
    if constexpr (Width == 4) {
      return ~(a <= b);
    } else {
      // GCC would compare wide vectors one by one in a clone. The bits are in the same order as the numbers.
      return (reinterpret_cast<Bits>(b) - reinterpret_cast<Bits>(a)) >> 63;
    }
  }
  QNMASYM_INLINE static Vector fused_vector(const Vector& a, const Vector& b, const Vector& c) {
    const auto at = [&](int l) __attribute__((always_inline)) { return __builtin_fma(a[l], b[l], c[l]); };
    if constexpr (Width == 4) {
      return Vector{at(0), at(1), at(2), at(3)};
    } else {
      return Vector{at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)};
    }
  }
};

using Lanes = Pack<lane_count / 2, 2>;
using WideLanes = Pack<lane_count, 1>;  // the same, where has_wide_registers()
/// For sums of doubles. Their batches are costly and seldom full, and small ones share out better among
/// threads.
using HalfLanes = Pack<lane_count / 2, 1>;

template <class Real>
constexpr int width_of = 1;
template <int Width, int Parts>
inline constexpr int width_of<Pack<Width, Parts>> = Width* Parts;

QNMASYM_INLINE double lane(double x, int /*l*/) { return x; }
QNMASYM_INLINE Wide lane(Wide x, int /*l*/) { return x; }
QNMASYM_INLINE void set_lane(double& x, int /*l*/, double value) { x = value; }
QNMASYM_INLINE void set_lane(Wide& x, int /*l*/, Wide value) { x = value; }

QNMASYM_INLINE double absolute(double x) { return std::abs(x); }
QNMASYM_INLINE Wide absolute(Wide x) { return wide::abs(x); }

/// The larger of two sizes, to rounding and without a comparison. It is NaN if either is not finite.
template <class Real>
QNMASYM_INLINE Real larger(const Real& a, const Real& b) {
  return (a + b + absolute(a - b)) * Real(0.5);
}

template <class Real>
concept SingleReal = std::same_as<Real, double> || std::same_as<Real, Wide>;

template <SingleReal Real>
QNMASYM_INLINE Real exceeds(Real a, Real b) {
  return a <= b ? 0 : 1;
}

template <SingleReal Real>
QNMASYM_INLINE Real sum_of_lanes(Real x) {
  return x;
}

QNMASYM_INLINE double read_once(double x) { return x; }
QNMASYM_INLINE double fused(double a, double b, double c) { return __builtin_fma(a, b, c); }

/// A product that is rounded before it is added. GCC 12 fuses those of one complex product, whatever its
/// flags.
template <class Real>
QNMASYM_INLINE Real rounded_product(const Real& a, const Real& b) {
#if __has_builtin(__builtin_assoc_barrier)
  if constexpr (std::floating_point<Real>) return __builtin_assoc_barrier(a * b);
#endif
  return a * b;
}

/// log2 of a positive number to within 0.09, read off its bits.
QNMASYM_INLINE double rough_log2(double x) {
  return static_cast<double>(std::bit_cast<std::int64_t>(x)) * 0x1p-52 - 1023;
}
inline double rough_log2(Wide x) { return static_cast<double>(wide::log2(x)); }

/// For an exponent in the range of normal doubles.
QNMASYM_INLINE double power_of_two(int exponent) {
  return std::bit_cast<double>(static_cast<std::int64_t>(exponent + 1023) << 52);
}

}  // namespace qnmasym::inline numeric
