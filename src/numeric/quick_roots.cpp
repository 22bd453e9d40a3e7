#include "numeric/quick_roots.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace qnmasym::inline numeric {
namespace {

/// Aberth's iteration, for a non-zero constant coefficient.
std::vector<Complex> aberth(const std::vector<Complex>& c) {
  constexpr int most_rounds = 200;
  const int degree = static_cast<int>(c.size()) - 1;
  constexpr double rounding = 1e-15;  // of Horner's rule, relative to the sum of the terms' sizes
  std::vector<double> sizes, logs;
  for (const Complex coefficient : c) logs.push_back(std::log(sizes.emplace_back(std::abs(coefficient))));
  std::vector<Complex> roots = starting_logarithms(logs);
  for (Complex& root : roots) root = std::exp(root);
  bool settled = false;
  for (int round = 0; round < most_rounds && !settled; ++round) {
    settled = true;
    for (Complex& z : roots) {
      Complex value = c[degree], slope;
      const double modulus = std::abs(z);
      double bound = sizes[degree];
      for (int k = degree - 1; k >= 0; --k) {
        slope = slope * z + value;
        value = value * z + c[k];
        bound = bound * modulus + sizes[k];
      }
      if (std::abs(value) <= rounding * bound) continue;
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

std::vector<Complex> starting_logarithms(const std::vector<double>& log_sizes) {
  constexpr double twist = 0.7;      // keeps the points off the axes, on which a real iteration would stay
  constexpr double near_zero = -40;  // below the other roots, for those at the origin
  const int degree = static_cast<int>(log_sizes.size()) - 1;
  int low = 0;
  while (low < degree && std::isinf(log_sizes[low])) ++low;
  const int at_zero = low;
  std::vector<Complex> starts;
  const auto add_circle = [&](double log_radius, int count) {
    const double turn = twist * static_cast<double>(1 + starts.size());
    for (int k = 0; k < count; ++k) starts.emplace_back(log_radius, turn + 2 * std::numbers::pi * k / count);
  };
  while (low < degree) {
    const auto slope = [&](int k) { return (log_sizes[k] - log_sizes[low]) / (k - low); };
    int high = degree;
    for (int k = degree - 1; k > low; --k) {
      if (slope(k) > slope(high)) high = k;
    }
    add_circle(-slope(high), high - low);
    low = high;
  }
  add_circle((starts.empty() ? 0 : starts[0].real()) + near_zero, at_zero);
  return starts;
}

double distance_to(const std::vector<Complex>& points, Complex z) {
  double least = HUGE_VAL;
  for (const Complex point : points) least = std::min(least, std::norm(point - z));
  return std::sqrt(least);
}

}  // namespace qnmasym::inline numeric
