#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "numeric/ball.h"

// The higher transcendental functions, from Arb. Formulas are cited from the DLMF, https://dlmf.nist.gov.
namespace qnmasym::inline numeric {

/// Each is a function of one argument, and of the orders that stand before it in a call.
enum class Special : std::uint8_t {
  gamma,
  polygamma,  // of order n = 0, 1, ...
  lambertw,
  besselj,
  bessely,
  besseli,
  besselk,
  hyp2f1,
  // Forms of those that stay in the range of doubles, or have no poles.
  reciprocal_gamma,
  wright_omega,    // W(exp x)
  scaled_besselk,  // exp(x) K(x)
};

/// An enclosure of the principal value.
Ball special_value(Special function, std::span<const Ball> orders, const Ball& x);
/// The first `count` Taylor coefficients at x. They give the function to the current precision within `reach`
/// of it. x and the orders count as exact. Not for the functions of Lambert and Wright.
std::vector<Ball> special_taylor(Special function, std::span<const Ball> orders, const Ball& x, int count,
                                 double reach);

/// A square of a grid. No cut crosses it, and its side is a power of 2, at most a quarter of the distance to
/// a singular point or of a wavelength.
struct SpecialCell {
  Complex centre;
  double size;
};
/// The one that holds x. It also rounds the orders that are whole but for their last bits.
SpecialCell cell_at(Special function, std::span<Ball> orders, Complex x);

/// The sum of p[d][j] x^j times the derivative of order d.
template <class Number>
using SecondOrderOperator = std::array<std::array<Number, 3>, 3>;

/// Of a Bessel function or the hypergeometric one (10.2.1, 10.25.1 and 15.10.1).
template <class Number>
SecondOrderOperator<Number> annihilator(Special function, std::span<const Number> orders) {
  const Number zero, one(1);
  const Number& a = orders[0];
  if (function == Special::hyp2f1)
    return {{{-a * orders[1]}, {orders[2], -(a + orders[1] + one)}, {zero, one, -one}}};
  if (function == Special::scaled_besselk)
    return {{{-a * a, -one}, {zero, one, -one - one}, {zero, zero, one}}};
  const bool modified = function == Special::besseli || function == Special::besselk;
  return {{{-a * a, zero, modified ? -one : one}, {zero, one}, {zero, zero, one}}};
}

/// The Taylor coefficients at an ordinary point x of the solution with that value and slope.
template <class Number>
std::vector<Number> taylor_solution(SecondOrderOperator<Number> p, const Number& x, const Number& value,
                                    const Number& slope, int count) {
  for (auto& [p0, p1, p2] : p) {
    p0 += (p1 + p2 * x) * x;
    p1 += p2 * (x + x);
  }
  const auto falling = [](int k, int d) { return Number(d == 0 ? 1 : d == 1 ? k : k * (k - 1)); };
  std::vector<Number> y{value, slope};
  for (int m = 0; m + 2 < count; ++m) {
    Number rest;
    for (int d = 0; d < 3; ++d) {
      for (int j = d == 2 ? 1 : 0; j <= std::min(m, 2); ++j)
        rest += p[d][j] * falling(m - j + d, d) * y[m - j + d];
    }
    y.push_back(-rest / (p[2][0] * falling(m + 2, 2)));
  }
  y.resize(count);
  return y;
}

}  // namespace qnmasym::inline numeric
