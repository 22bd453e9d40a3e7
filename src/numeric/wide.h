#pragma once

#include <cfloat>
#include <cmath>
#include <compare>
#include <concepts>
#include <limits>
#include <string>
#include <type_traits>

// Sizes and errors, which need the precision of a double and a far wider range.
namespace qnmasym::inline numeric {

/// A double times a power of 2^512, from about 10^-5000 to 10^5000.
class ScaledDouble {
 public:
  static constexpr int level_bits = 512;

  constexpr ScaledDouble() = default;
  template <class Number>
  requires std::is_arithmetic_v<Number>
  constexpr ScaledDouble(Number x) : ScaledDouble(static_cast<double>(x), 0) {
    static_assert(std::integral<Number> || sizeof(Number) <= sizeof(double), "it might not fit");
  }
  /// mantissa 2^(level_bits level)
  constexpr ScaledDouble(double mantissa, int level) : mantissa_(mantissa) {
    constexpr int top_level = 32;
    if (is_special()) return;
    for (; mantissa_ >= 0x1p256 || mantissa_ <= -0x1p256; ++level) mantissa_ *= 0x1p-512;
    for (; mantissa_ < 0x1p-256 && mantissa_ > -0x1p-256; --level) mantissa_ *= 0x1p512;
    if (level > top_level) {
      mantissa_ = mantissa_ > 0 ? infinity : -infinity;
    } else if (level < -top_level) {
      mantissa_ = 0;
    } else {
      level_ = level;
    }
  }

  constexpr double mantissa() const { return mantissa_; }
  constexpr int level() const { return level_; }
  template <class Number>
  requires std::is_arithmetic_v<Number>
  explicit operator Number() const {
    return static_cast<Number>(level_ == 0 ? mantissa_ : std::ldexp(mantissa_, level_ * level_bits));
  }

  constexpr ScaledDouble operator-() const { return {-mantissa_, level_}; }
  friend constexpr ScaledDouble operator+(ScaledDouble a, ScaledDouble b) {
    if (a.level_ == b.level_) return {a.mantissa_ + b.mantissa_, a.level_};
    if (a.is_special()) return a.mantissa_ == 0 ? b : a;
    if (b.is_special()) return b.mantissa_ == 0 ? a : b;
    const ScaledDouble large = a.level_ > b.level_ ? a : b, small = a.level_ > b.level_ ? b : a;
    if (large.level_ - small.level_ > 1) return large;
    return {large.mantissa_ + small.mantissa_ * 0x1p-512, large.level_};
  }
  friend constexpr ScaledDouble operator-(ScaledDouble a, ScaledDouble b) { return a + -b; }
  friend constexpr ScaledDouble operator*(ScaledDouble a, ScaledDouble b) {
    return {a.mantissa_ * b.mantissa_, a.level_ + b.level_};
  }
  friend constexpr ScaledDouble operator/(ScaledDouble a, ScaledDouble b) {
    return {a.mantissa_ / b.mantissa_, a.level_ - b.level_};
  }
  constexpr ScaledDouble& operator+=(ScaledDouble other) { return *this = *this + other; }
  constexpr ScaledDouble& operator-=(ScaledDouble other) { return *this = *this - other; }
  constexpr ScaledDouble& operator*=(ScaledDouble other) { return *this = *this * other; }
  constexpr ScaledDouble& operator/=(ScaledDouble other) { return *this = *this / other; }

  /// For Eigen.
  friend constexpr ScaledDouble abs(ScaledDouble x) { return x.mantissa_ < 0 ? -x : x; }

  friend constexpr bool operator==(ScaledDouble a, ScaledDouble b) {
    return a.mantissa_ == b.mantissa_ && a.level_ == b.level_;
  }
  friend constexpr std::partial_ordering operator<=>(ScaledDouble a, ScaledDouble b) {
    if (a.level_ == b.level_ || a.is_special() || b.is_special() || (a.mantissa_ < 0) != (b.mantissa_ < 0))
      return a.mantissa_ <=> b.mantissa_;
    return a.mantissa_ < 0 ? b.level_ <=> a.level_ : a.level_ <=> b.level_;
  }

 private:
  static constexpr double infinity = std::numeric_limits<double>::infinity();

  /// Zero, infinite or no number. The level is then 0.
  constexpr bool is_special() const {
    return mantissa_ == 0 || !(-infinity < mantissa_ && mantissa_ < infinity);
  }

  double mantissa_ = 0;
  int level_ = 0;
};

#if LDBL_MAX_EXP >= 16384 && !defined(QNMASYM_PORTABLE)
using Wide = long double;  // has that range, except on Apple's processors and some others
constexpr double wide_epsilon = LDBL_EPSILON;
#else
using Wide = ScaledDouble;
constexpr double wide_epsilon = DBL_EPSILON;
#endif

/// The functions of <cmath> that take a Wide.
namespace wide {

using std::abs, std::ceil, std::lround, std::exp, std::exp2, std::floor, std::frexp, std::ilogb,
    std::isfinite, std::isinf, std::isnan, std::ldexp, std::log, std::log10, std::log2, std::pow, std::round,
    std::sqrt;

constexpr Wide infinity = std::numeric_limits<double>::infinity();

inline bool isfinite(ScaledDouble x) { return std::isfinite(x.mantissa()); }
inline bool isinf(ScaledDouble x) { return std::isinf(x.mantissa()); }
inline bool isnan(ScaledDouble x) { return std::isnan(x.mantissa()); }
inline ScaledDouble abs(ScaledDouble x) { return {std::abs(x.mantissa()), x.level()}; }
inline int ilogb(ScaledDouble x) { return std::ilogb(x.mantissa()) + ScaledDouble::level_bits * x.level(); }
inline ScaledDouble floor(ScaledDouble x) {
  return x.level() > 0 ? x : x.level() < 0 ? (x < 0 ? -1 : 0) : std::floor(x.mantissa());
}
inline ScaledDouble ceil(ScaledDouble x) { return -floor(-x); }
inline long lround(ScaledDouble x) { return std::lround(static_cast<double>(x)); }
inline ScaledDouble round(ScaledDouble x) { return x.level() > 0 ? x : std::round(static_cast<double>(x)); }
ScaledDouble ldexp(ScaledDouble x, int exponent);
ScaledDouble sqrt(ScaledDouble x);
ScaledDouble exp(ScaledDouble x);
ScaledDouble exp2(ScaledDouble x);
double frexp(ScaledDouble x, int* exponent);
ScaledDouble pow(ScaledDouble x, ScaledDouble exponent);
double log(ScaledDouble x);
double log2(ScaledDouble x);
double log10(ScaledDouble x);

/// Digits, without a point or a leading zero, times a power of ten.
Wide from_decimal(const std::string& digits, int exponent);

}  // namespace wide
}  // namespace qnmasym::inline numeric

template <>
struct std::numeric_limits<qnmasym::ScaledDouble> : std::numeric_limits<double> {
  static constexpr qnmasym::ScaledDouble min() { return {0x1p2, -32}; }
  static constexpr qnmasym::ScaledDouble max() { return {0x1p-1, 32}; }
  static constexpr qnmasym::ScaledDouble lowest() { return -max(); }
};
