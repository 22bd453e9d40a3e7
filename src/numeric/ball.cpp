#include "numeric/ball.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "numeric/numbers.h"
#include "numeric/quick_roots.h"

namespace qnmasym::inline numeric {
namespace {

Rational exact(const arf_struct* x) {
  Rational result;
  arf_get_fmpq(result.get(), x);
  return result;
}

Wide magnitude(const arf_struct* x) {
  if (arf_is_special(x) != 0) return arf_is_zero(x) != 0 ? 0 : wide::infinity;
  const long exponent = COEFF_IS_MPZ(ARF_EXP(x)) ? fmpz_sgn(ARF_EXPREF(x)) * (1L << 20) : ARF_EXP(x);
  const mp_limb_t top = ARF_HAS_PTR(x) ? ARF_PTR_D(x)[ARF_SIZE(x) - 1] : ARF_NOPTR_D(x)[ARF_SIZE(x) - 1];
  return wide::ldexp(static_cast<Wide>(top),
                     static_cast<int>(std::clamp(exponent, -(1L << 20), 1L << 20)) - FLINT_BITS);
}

Ball applied(void (*function)(acb_ptr, acb_srcptr, slong), const Ball& z) {
  Ball result;
  function(result.get(), z.get(), Precision::bits());
  return result;
}

/// Durand and Kerner's iteration. Arb's own loop ends once the steps are small beside the largest root, which
/// leaves far smaller ones wrong.
void iterate_to_roots(const std::vector<Ball>& coefficients, std::vector<Ball>& roots) {
  constexpr long last_rounds = 4;  // after a quarter of the bits are right; each doubles them
  const Wide least = std::ranges::min(roots, {}, &Ball::size).size();
  const Wide small = wide::ldexp(Wide(1), static_cast<int>(-Precision::bits() / 4));
  // Beside a close pair the iteration gains a bit a round.
  for (long rounds = 16 * std::ssize(roots) + Precision::bits(); rounds > 0; --rounds) {
    bool settled = true;
    for (size_t k = 0; k < roots.size(); ++k) {
      Ball slope = coefficients.back().midpoint();
      for (size_t j = 0; j < roots.size(); ++j) {
        if (j != k) slope = (slope * (roots[k] - roots[j])).midpoint();
      }
      const Ball step = (horner(std::span(coefficients), roots[k]).midpoint() / slope).midpoint();
      roots[k] = (roots[k] - step).midpoint();
      settled = settled && step.size() <= small * (roots[k].size() + least);
    }
    if (settled) rounds = std::min(rounds, last_rounds);
  }
}

}  // namespace

Ball::Ball(const Rational& re, const Rational& im) : Ball() {
  for (const auto& [part, value] :
       {std::pair(acb_realref(&value_), &re), std::pair(acb_imagref(&value_), &im)}) {
    if (value->is_integer()) {
      arb_set_round_fmpz(part, fmpq_numref(value->get()), Precision::bits());
    } else {
      arb_set_fmpq(part, value->get(), Precision::bits());
    }
  }
}

Complex Ball::to_complex() const {
  return {arf_get_d(arb_midref(acb_realref(&value_)), ARF_RND_NEAR),
          arf_get_d(arb_midref(acb_imagref(&value_)), ARF_RND_NEAR)};
}

Rational Ball::real() const { return exact(arb_midref(acb_realref(&value_))); }

Rational Ball::imag() const { return exact(arb_midref(acb_imagref(&value_))); }

Ball Ball::midpoint() const {
  Ball result;
  acb_get_mid(result.get(), get());
  return result;
}

Ball Ball::conjugate() const {
  Ball result;
  acb_conj(result.get(), get());
  return result;
}

Wide Ball::size() const {
  return magnitude(arb_midref(acb_realref(&value_))) + magnitude(arb_midref(acb_imagref(&value_)));
}

Ball Ball::operator-() const {
  Ball result;
  acb_neg(result.get(), get());
  return result;
}

Ball exp(const Ball& z) { return applied(acb_exp, z); }

Ball log(const Ball& z) { return applied(acb_log, z); }

Ball sqrt(const Ball& z) {
  if (arb_is_negative(acb_realref(z.get())) != 0 && arb_contains_zero(acb_imagref(z.get())) != 0) {
    return applied(acb_sqrt, -z) * Complex(0, 1);
  }
  return applied(acb_sqrt, z);
}

Ball pow(const Ball& z, long exponent) {
  Ball result;
  acb_pow_si(result.get(), z.get(), exponent, Precision::bits());
  return result;
}

Ball ldexp(const Ball& z, long exponent) {
  Ball result;
  acb_mul_2exp_si(result.get(), z.get(), exponent);
  return result;
}

std::vector<Ball> polynomial_roots(const std::vector<Ball>& coefficients) {
  const long degree = std::ssize(coefficients) - 1;
  if (degree < 1) return {};
  if (degree == 1) return {-coefficients[0] / coefficients[1]};
  std::vector<double> logs;
  logs.reserve(coefficients.size());
  for (const Ball& c : coefficients) logs.push_back(static_cast<double>(wide::log(c.size())));
  std::vector<Ball> roots;
  {
    constexpr long rough_bits = 128;  // the iteration wanders for many rounds before it converges
    const Precision rough(std::min(Precision::bits(), rough_bits));
    for (const Complex start : starting_logarithms(logs)) roots.push_back(exp(Ball(start)).midpoint());
    iterate_to_roots(coefficients, roots);
  }
  iterate_to_roots(coefficients, roots);
  if (_acb_poly_validate_roots(roots[0].get(), coefficients[0].get(), degree + 1, Precision::bits()) <
      degree) {
    for (Ball& root : roots) {
      mag_inf(arb_radref(acb_realref(root.get())));
      mag_inf(arb_radref(acb_imagref(root.get())));
    }
  }
  return roots;
}

}  // namespace qnmasym::inline numeric
