#include "numeric/special_functions.h"

#include <flint/flint.h>
#if __FLINT_VERSION >= 3
#include <flint/acb_hypgeom.h>
#else
#include <acb_hypgeom.h>
#endif

#include <algorithm>
#include <cmath>

namespace qnmasym::inline numeric {
namespace {

/// With 15.5.1, 10.6.2 and 10.29.2.
Ball special_slope(Special function, std::span<const Ball> orders, const Ball& x, const Ball& value) {
  std::vector<Ball> raised(orders.begin(), orders.end());
  for (Ball& order : raised) order += 1.0;
  const Ball next = special_value(function, raised, x);
  if (function == Special::hyp2f1) return next * orders[0] * orders[1] / orders[2];
  const Ball slope = value * orders[0] / x + (function == Special::besseli ? next : -next);
  return function == Special::scaled_besselk ? slope + value : slope;
}

std::vector<Ball> enclosed_taylor(Special function, std::span<const Ball> orders, const Ball& x, int count) {
  if (count == 1 && function != Special::polygamma) return {special_value(function, orders, x)};
  const long bits = Precision::bits();
  const int skipped = function == Special::polygamma ? static_cast<int>(orders[0].to_complex().real()) : 0;
  std::vector<Ball> series(count + skipped), inner{x, 1.0};
  switch (function) {
    case Special::gamma:
      _acb_poly_gamma_series(series[0].get(), inner[0].get(), 2, count, bits);
      break;
    case Special::reciprocal_gamma:
      _acb_poly_rgamma_series(series[0].get(), inner[0].get(), 2, count, bits);
      break;
    case Special::polygamma:
      _acb_poly_digamma_series(series[0].get(), inner[0].get(), 2, count + skipped, bits);
      for (int k = 0; k < skipped; ++k)
        _acb_poly_derivative(series[0].get(), series[0].get(), count + skipped - k, bits);
      series.resize(count);
      break;
    default:
      const Ball value = special_value(function, orders, x);
      return taylor_solution(annihilator(function, orders), x, value,
                             special_slope(function, orders, x, value), count);
  }
  return series;
}

}  // namespace

Ball special_value(Special function, std::span<const Ball> orders, const Ball& x) {
  const long bits = Precision::bits();
  Ball y;
  switch (function) {
    case Special::gamma:
      acb_gamma(y.get(), x.get(), bits);
      break;
    case Special::reciprocal_gamma:
      acb_rgamma(y.get(), x.get(), bits);
      break;
    case Special::polygamma:
      acb_polygamma(y.get(), orders[0].get(), x.get(), bits);
      break;
    case Special::lambertw:
      acb_lambertw(y.get(), x.get(), &Rational().get()->num, 0, bits);
      break;
    case Special::wright_omega:
      return special_value(Special::lambertw, {}, exp(x));
    case Special::besselj:
      acb_hypgeom_bessel_j(y.get(), orders[0].get(), x.get(), bits);
      break;
    case Special::bessely:
      acb_hypgeom_bessel_y(y.get(), orders[0].get(), x.get(), bits);
      break;
    case Special::besseli:
      acb_hypgeom_bessel_i(y.get(), orders[0].get(), x.get(), bits);
      break;
    case Special::besselk:
      acb_hypgeom_bessel_k(y.get(), orders[0].get(), x.get(), bits);
      break;
    case Special::scaled_besselk:
      acb_hypgeom_bessel_k_scaled(y.get(), orders[0].get(), x.get(), bits);
      break;
    case Special::hyp2f1:
      // Rounded orders such as 1/3 and 4/3 hide that a difference is whole, where the formulas need a limit.
      const auto whole = [](const Ball& difference, int flag) {
        return acb_contains_int(difference.get()) != 0 &&
                       acb_rel_one_accuracy_bits(difference.get()) > Precision::bits() / 2
                   ? flag
                   : 0;
      };
      const Ball &a = orders[0], &b = orders[1], &c = orders[2];
      acb_hypgeom_2f1(y.get(), a.get(), b.get(), c.get(), x.get(),
                      whole(a - b, ACB_HYPGEOM_2F1_AB) | whole(a - c, ACB_HYPGEOM_2F1_AC) |
                          whole(b - c, ACB_HYPGEOM_2F1_BC) | whole(a + b - c, ACB_HYPGEOM_2F1_ABC),
                      bits);
  }
  return y;
}

SpecialCell cell_at(Special function, std::span<Ball> orders, Complex x) {
  constexpr double last_bits = 256;
  double reach = 1, largest = 0;
  bool is_whole = true;
  for (Ball& order : orders) {
    const Ball whole = std::round(order.to_complex().real());
    is_whole =
        (order - whole).size() <= wide::ldexp(last_bits * whole.size(), static_cast<int>(-Precision::bits()));
    if (is_whole) order = whole;
    largest = std::max(largest, std::abs(order.to_complex()));
  }
  const bool is_entire = function == Special::reciprocal_gamma ||
                         (is_whole && (function == Special::besselj || function == Special::besseli));
  if (function == Special::hyp2f1) {
    reach = std::abs(x - 1.0);
  } else if (function == Special::polygamma) {
    reach = std::abs(x - std::min(0.0, std::round(x.real())));
  } else {
    reach = function == Special::scaled_besselk ? std::abs(x)
            : is_entire && largest == 0         ? 2
                                                : std::min(2.0, std::abs(x));
  }
  // A power of x keeps its relative accuracy down to here.
  if (is_entire) reach = std::max(reach, 0x1p-20);
  const double size = std::exp2(std::floor(std::log2(reach / (4 + largest / 2))));
  return {Complex(std::floor(x.real() / size) + 0.5, std::floor(x.imag() / size) + 0.5) * size, size};
}

std::vector<Ball> special_taylor(Special function, std::span<const Ball> orders, const Ball& x, int count,
                                 double reach) {
  constexpr long guard_bits = 24, most_doublings = 5;
  const long bits = Precision::bits();
  std::vector<Ball> exact, series;
  for (const Ball& order : orders) exact.push_back(order.midpoint());
  for (long doublings = 0; doublings <= most_doublings && x.is_finite(); ++doublings) {
    const Precision precision((bits + guard_bits + count / 2) << doublings);
    series = enclosed_taylor(function, exact, x.midpoint(), count);
    Ball size;
    for (int k = count - 1; k >= 0; --k) {
      Ball modulus;
      acb_abs(acb_realref(modulus.get()), series[k].get(), Precision::bits());
      size = size * reach + modulus;
    }
    if (size.accurate_bits() >= bits) break;
  }
  series.resize(count, Ball(NAN));
  return series;
}

}  // namespace qnmasym::inline numeric
