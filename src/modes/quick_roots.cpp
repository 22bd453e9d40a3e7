#include "modes/quick_roots.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace qnmasym::inline modes {
namespace {

/// Aberth's iteration, for a non-zero constant coefficient.
std::vector<Complex> aberth(const std::vector<Complex>& c) {
  constexpr int most_rounds = 200;
  const int degree = static_cast<int>(c.size()) - 1;
  const double radius = std::pow(std::abs(c[0] / c[degree]), 1.0 / degree);
  std::vector<Complex> roots(degree);
  for (int k = 0; k < degree; ++k) roots[k] = std::polar(radius, 0.7 + 2 * std::numbers::pi * k / degree);
  bool settled = false;
  for (int round = 0; round < most_rounds && !settled; ++round) {
    settled = true;
    for (Complex& z : roots) {
      Complex value = c[degree], slope;
      double bound = std::abs(c[degree]);
      for (int k = degree - 1; k >= 0; --k) {
        slope = slope * z + value;
        value = value * z + c[k];
        bound = bound * std::abs(z) + std::abs(c[k]);
      }
      if (std::abs(value) <= 1e-15 * bound) continue;  // rounding hides the rest
      settled = false;
      Complex pull = slope / value;
      for (const Complex& other : roots) {
        if (other != z) pull -= 1.0 / (z - other);
      }
      z -= 1.0 / pull;
    }
  }
  return roots;
}

std::vector<Complex> nonzero_roots(const std::vector<Complex>& c) {
  if (c.size() < 2) return {};
  if (c.size() == 2) return {-c[0] / c[1]};
  if (c.size() > 3) return aberth(c);
  const Complex centre = -0.5 * c[1] / c[2], product = c[0] / c[2];
  const Complex spread = std::sqrt(centre * centre - product);
  const Complex larger =
      std::norm(centre + spread) >= std::norm(centre - spread) ? centre + spread : centre - spread;
  return {larger, product / larger};
}

}  // namespace

std::vector<Complex> quick_roots(std::vector<Complex> coefficients) {
  while (!coefficients.empty() && coefficients.back() == 0.0) coefficients.pop_back();
  const auto lowest = std::ranges::find_if(coefficients, [](Complex c) { return c != 0.0; });
  const size_t at_zero = lowest - coefficients.begin();
  coefficients.erase(coefficients.begin(), lowest);
  std::vector<Complex> roots = nonzero_roots(coefficients);
  roots.resize(roots.size() + at_zero);
  return roots;
}

double distance_to(const std::vector<Complex>& points, Complex z) {
  double least = HUGE_VAL;
  for (const Complex point : points) least = std::min(least, std::norm(point - z));
  return std::sqrt(least);
}

}  // namespace qnmasym::inline modes
