#pragma once

#include <gtest/gtest.h>

#include <random>
#include <string>
#include <utility>

#include "numeric/numbers.h"

#if __FLINT_VERSION >= 3
#include <flint/acb_hypgeom.h>
#else
#include <acb_hypgeom.h>
#endif

// Values from Arb, and the ways to hold each number type against them.
namespace qnmasym {

constexpr long reference_bits = 1000;
constexpr Complex imaginary_unit(0, 1);

template <class Function>
auto exactly(const Function& function) {
  const Precision precision(reference_bits);
  return function();
}

inline Ball fraction(long numerator, long denominator) { return Ball(Rational(numerator, denominator)); }

inline Ball pi_ball() { return log(Ball(-1.0)) * -imaginary_unit; }

inline Ball bessel(void (*function)(acb_ptr, acb_srcptr, acb_srcptr, slong), const Ball& order,
                   const Ball& z) {
  Ball value;
  function(value.get(), order.get(), z.get(), Precision::bits());
  return value;
}

/// A solution of an equation of second order, and its derivative.
using Pair = std::array<Ball, 2>;

/// J or Y of k r, as a function of r.
inline Pair cylinder(decltype(&acb_hypgeom_bessel_j) function, const Ball& order, const Ball& k,
                     const Ball& r) {
  const Ball value = bessel(function, order, k * r);
  return {value, order / r * value - k * bessel(function, order + 1.0, k * r)};
}

inline Pair airy(const Ball& z) {
  Pair values;
  acb_hypgeom_airy(values[0].get(), values[1].get(), nullptr, nullptr, z.get(), Precision::bits());
  return values;
}

/// Whether |value - expected| is at most 2^-bits of `unit`, which by default is |expected|.
inline testing::AssertionResult agrees(const Ball& value, const Ball& expected, long bits, Wide unit = 0) {
  const Precision precision(reference_bits);
  const Wide miss = (value - expected).size() / (unit > 0 ? unit : expected.size());
  if (miss <= wide::ldexp(Wide(1), static_cast<int>(-bits))) return testing::AssertionSuccess();
  return testing::AssertionFailure() << value.to_complex() << " has " << -wide::log2(miss) << " of " << bits
                                     << " bits of " << expected.to_complex();
}

/// Turns the vector lanes on or off while it lives.
class LaneSetting {
 public:
  explicit LaneSetting(bool lanes) : outer_(std::exchange(use_lanes(), lanes)) {}
  LaneSetting(const LaneSetting&) = delete;
  LaneSetting& operator=(const LaneSetting&) = delete;
  ~LaneSetting() { use_lanes() = outer_; }

 private:
  bool outer_;
};

/// Calls check.operator()<T>(effort) for each number type, and each count of limbs, at all the bits it has.
template <class Check>
void in_every_precision(const Check& check) {
  const auto run = [&](bool lanes, long bits) {
    SCOPED_TRACE(std::to_string(bits) + (lanes ? " bits, with lanes" : " bits, without lanes"));
    const LaneSetting setting(lanes);
    with_number_type(Effort{bits},
                     [&]<class T>(std::type_identity<T>) { check.template operator()<T>(Effort{bits}); });
  };
  for (int limbs = 1; limbs <= most_limbs; ++limbs) run(true, bits_of_limbs(limbs));
  for (int limbs = 1; limbs <= 3; ++limbs) run(false, bits_of_limbs(limbs));
  run(true, 2 * Effort::fixed_bits);
}

/// The same numbers with any standard library.
class Draws {
 public:
  explicit Draws(unsigned seed) : engine_(seed) {}

  double between(double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(engine_() >> 11), -53);
  }
  /// Each part within `spread` of the centre's.
  Complex near(Complex centre, double spread) {
    return centre + Complex{between(-spread, spread), between(-spread, spread)};
  }
  /// Every limb is in use, and the logarithm of the size is within `spread` of 0.
  template <class T>
  T number(double spread = 1) {
    T value;
    for (int l = 0; l < T::width; ++l) {
      const Complex logarithm{between(-spread, spread), between(-3, 3)};
      value.set(l, exactly([&] { return exp(Ball(logarithm)); }));
    }
    return value * T(1.0);  // rounds a Big
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace qnmasym
