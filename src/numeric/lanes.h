#pragma once

#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>

// Real numbers side by side in the compiler's vector type, and the same operations on a single one. Every
// operation is rounded as written, so a lane has the same bits on any processor, and as a single number.

/// Forces a small function into its caller, whose instruction set it then uses.
#define QNMASYM_INLINE [[gnu::always_inline]] inline

/// Compiles a hot function for several instruction sets, of which the best is chosen at run time.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define QNMASYM_KERNEL [[gnu::target_clones("avx512f", "fma", "default")]]
#else
#define QNMASYM_KERNEL
#endif

namespace qnmasym::inline numeric {

constexpr int lane_count = 8;

struct alignas(lane_count * sizeof(double)) Lanes {
  using Vector = double __attribute__((vector_size(lane_count * sizeof(double))));
  using Bits = std::int64_t __attribute__((vector_size(lane_count * sizeof(double))));
  Vector v;

  QNMASYM_INLINE Lanes() : v{} {}
#ifdef __clang__
  QNMASYM_INLINE Lanes(double x) : v{x, x, x, x, x, x, x, x} {}
#else
  // In a clone for wider instructions, GCC would insert the elements of a list one by one.
  QNMASYM_INLINE Lanes(double x) : v(__builtin_shuffle(Vector{x}, Bits{})) {}
#endif
  QNMASYM_INLINE explicit Lanes(const Vector& values) : v(values) {}

  // With a trivial assignment, GCC 12 puts the value that a function returns in a slot that is not aligned.
  Lanes(const Lanes&) = default;
  ~Lanes() = default;
  QNMASYM_INLINE Lanes& operator=(const Lanes& other) {  // NOLINT(modernize-use-equals-default)
    v = other.v;
    return *this;
  }

  QNMASYM_INLINE Lanes operator-() const { return Lanes(-v); }
  QNMASYM_INLINE friend Lanes operator+(const Lanes& a, const Lanes& b) { return Lanes(a.v + b.v); }
  QNMASYM_INLINE friend Lanes operator-(const Lanes& a, const Lanes& b) { return Lanes(a.v - b.v); }
  QNMASYM_INLINE friend Lanes operator*(const Lanes& a, const Lanes& b) { return Lanes(a.v * b.v); }
  QNMASYM_INLINE friend Lanes operator/(const Lanes& a, const Lanes& b) { return Lanes(a.v / b.v); }
  QNMASYM_INLINE void operator+=(const Lanes& other) { v += other.v; }
};

template <class Real>
constexpr int width_of = 1;
template <>
inline constexpr int width_of<Lanes> = lane_count;

QNMASYM_INLINE double lane(const Lanes& x, int l) { return x.v[l]; }
QNMASYM_INLINE double lane(double x, int /*l*/) { return x; }
QNMASYM_INLINE long double lane(long double x, int /*l*/) { return x; }
QNMASYM_INLINE void set_lane(Lanes& x, int l, double value) { x.v[l] = value; }
QNMASYM_INLINE void set_lane(double& x, int /*l*/, double value) { x = value; }
QNMASYM_INLINE void set_lane(long double& x, int /*l*/, long double value) { x = value; }

QNMASYM_INLINE Lanes absolute(const Lanes& x) {
  return Lanes(reinterpret_cast<Lanes::Vector>(reinterpret_cast<Lanes::Bits>(x.v) & INT64_MAX));
}
QNMASYM_INLINE double absolute(double x) { return std::abs(x); }
QNMASYM_INLINE long double absolute(long double x) { return std::abs(x); }

/// The larger of two sizes, to rounding and without a comparison. It is NaN if either is not finite.
template <class Real>
QNMASYM_INLINE Real larger(const Real& a, const Real& b) {
  return (a + b + absolute(a - b)) * Real(0.5);
}

/// 1 where a > b or a is NaN, else 0, for numbers without a sign. Their bits are in the same order as they.
QNMASYM_INLINE Lanes exceeds(const Lanes& a, const Lanes& b) {
  constexpr std::int64_t bits_of_one = std::bit_cast<std::int64_t>(1.0);
  const Lanes::Bits gap = reinterpret_cast<Lanes::Bits>(b.v) - reinterpret_cast<Lanes::Bits>(a.v);
  return Lanes(reinterpret_cast<Lanes::Vector>((gap >> 63) & bits_of_one));
}
template <std::floating_point Real>
QNMASYM_INLINE Real exceeds(Real a, Real b) {
  return a <= b ? 0 : 1;
}

QNMASYM_INLINE double sum_of_lanes(const Lanes& x) {
  return ((x.v[0] + x.v[4]) + (x.v[2] + x.v[6])) + ((x.v[1] + x.v[5]) + (x.v[3] + x.v[7]));
}
template <std::floating_point Real>
QNMASYM_INLINE Real sum_of_lanes(Real x) {
  return x;
}

/// a b + c with one rounding
QNMASYM_INLINE Lanes fused(const Lanes& a, const Lanes& b, const Lanes& c) {
  const auto at = [&](int l) __attribute__((always_inline)) { return __builtin_fma(a.v[l], b.v[l], c.v[l]); };
  return Lanes(Lanes::Vector{at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)});
}
QNMASYM_INLINE double fused(double a, double b, double c) { return __builtin_fma(a, b, c); }

/// log2 of a positive number to within 0.09, read off its bits.
QNMASYM_INLINE double rough_log2(double x) {
  return static_cast<double>(std::bit_cast<std::int64_t>(x)) * 0x1p-52 - 1023;
}
inline double rough_log2(long double x) { return static_cast<double>(std::log2(x)); }

/// For an exponent in the range of normal doubles.
QNMASYM_INLINE double power_of_two(int exponent) {
  return std::bit_cast<double>(static_cast<std::int64_t>(exponent + 1023) << 52);
}

}  // namespace qnmasym::inline numeric
