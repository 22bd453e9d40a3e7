#include "roots/moments.h"

#include <numbers>

#include "numeric/quick_roots.h"

namespace qnmasym::inline roots {
namespace {

constexpr Complex per_turn(0, -0.5 / std::numbers::pi);  // 1/(2 pi I)
/// Gauss's rule on [0, 1], exact up to degree 9.
constexpr std::array<std::pair<double, double>, 5> gauss{{{0.046910077030668004, 0.11846344252809454},
                                                          {0.23076534494715845, 0.23931433524968324},
                                                          {0.5, 0.28444444444444444},
                                                          {0.7692346550528415, 0.23931433524968324},
                                                          {0.953089922969332, 0.11846344252809454}}};

}  // namespace

void Moments::add_cubic(Complex a, Complex b, Complex change, Complex first_slope, Complex last_slope) {
  for (const auto& [s, weight] : gauss) {
    const Complex slope =
        first_slope * ((1 - s) * (1 - 3 * s)) + last_slope * (s * (3 * s - 2)) + change * (6 * s * (1 - s));
    const Complex w = scaled(a + (b - a) * s);
    Complex term = slope * weight * per_turn;
    for (Complex& sum : sums_) sum += std::exchange(term, term * w);
  }
}

void Moments::add_power(Complex a, Complex b, Complex at, Complex order) {
  // I_k, the integral of w^k/(w - p), is p I_(k - 1) + [w^k]/k.
  const Complex p = scaled(at), first = scaled(a), last = scaled(b), ratio = (b - at) / (a - at);
  Complex integral(std::log(std::norm(ratio)) / 2, std::arg(ratio)), first_power = 1, last_power = 1;
  // A point on the piece itself is passed as if it lay inside, since a box is closed.
  if (ratio.imag() == 0) integral.imag(std::abs(integral.imag()));
  for (int k = 0; k <= highest; ++k) {
    sums_[k] += integral * order * per_turn;
    first_power *= first;
    last_power *= last;
    integral = p * integral + (last_power - first_power) / (k + 1.0);
  }
}

void Moments::remove(Complex at, int order) {
  Complex term = order;
  for (Complex& sum : sums_) sum -= std::exchange(term, term * scaled(at));
}

std::vector<Complex> Moments::points(int count) const {
  std::vector<Complex> coefficients(count + 1);
  coefficients[count] = 1;
  for (int k = 1; k <= count; ++k) {
    for (int j = 1; j <= k; ++j) {
      coefficients[count - k] -= coefficients[count - k + j] * sums_[j] / static_cast<double>(k);
    }
  }
  std::vector<Complex> found = quick_roots(std::move(coefficients));
  for (Complex& z : found) z = centre_ + z * extent_;
  return found;
}

}  // namespace qnmasym::inline roots
