#include "ode/error_function.h"

#include <flint/flint.h>
#if __FLINT_VERSION >= 3
#include <flint/acb_hypgeom.h>
#else
#include <acb_hypgeom.h>
#endif

#include <numbers>

namespace qnmasym::inline ode {
namespace {

Complex erf_by_maclaurin(Complex z) {
  constexpr int terms = 19;  // 1/19! is under the rounding
  Complex term = z, sum = z;
  for (int k = 1; k < terms; ++k) {
    term *= -z * z / static_cast<double>(k);
    sum += term / (2.0 * k + 1);
  }
  return 2 * std::numbers::inv_sqrtpi * sum;
}

/// For Re z >= 0: the trapezoidal rule on erfc z = z/pi exp(-z^2) times the integral of
/// exp(-x^2)/(x^2 + z^2), with the residues at x = +-iz (Hunter and Regan, Math. Comp. 26, 539).
Complex erfc_by_quadrature(Complex z) {
  using std::numbers::pi;
  constexpr double step = 0.5;  // the rule errs by exp(-pi^2/step^2)
  constexpr int half_steps = 27;
  static const std::array<double, half_steps> weights = [] {
    std::array<double, half_steps> all{0.5};
    for (int k = 1; k < half_steps; ++k) all[k] = std::exp(-k * k * step * step / 4);
    return all;
  }();
  // The nodes are the multiples of the step, or lie halfway between those if that is farther from the poles.
  const bool halfway = std::abs(std::remainder(z.imag(), step)) < step / 4;
  Complex sum;
  for (int k = halfway ? 1 : 0; k < half_steps; k += 2) sum += weights[k] / (z * z + k * k * step * step / 4);
  const Complex rule = 2 * step / pi * z * std::exp(-z * z) * sum;
  return z.real() < pi / step ? rule + 2.0 / (1.0 + (halfway ? 1.0 : -1.0) * std::exp(2 * pi / step * z))
                              : rule;
}

}  // namespace

Complex quick_erf(Complex z) {
  if (std::norm(z) < 1) return erf_by_maclaurin(z);
  const Complex value = z.real() < 0 ? erfc_by_quadrature(-z) - 1.0 : 1.0 - erfc_by_quadrature(z);
  return z.imag() == 0 ? value.real() : value;
}

Ball exact_erf(const Ball& z) {
  // Arb would take long to find that the rest is negligible.
  const Complex rough = z.to_complex();
  if ((rough * rough).real() > static_cast<double>(Precision::bits()))
    return std::copysign(1.0, rough.real());
  Ball result;
  acb_hypgeom_erf(result.get(), z.midpoint().get(), Precision::bits() + Effort::double_bits);
  return result;
}

}  // namespace qnmasym::inline ode
