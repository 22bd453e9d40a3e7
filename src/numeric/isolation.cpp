#include "numeric/isolation.h"

#include <algorithm>
#include <cmath>

#include "support/errors.h"

namespace qnmasym::inline numeric {
namespace {

constexpr long guard_bits = 32;
constexpr long most_growth = 16;  // of the precision

/// Returns the quotient, and leaves the remainder in a. Its leading coefficients are dropped while the
/// precision cannot tell them from zero.
std::vector<Ball> divide(std::vector<Ball>& a, const std::vector<Ball>& b) {
  std::vector<Ball> quotient(a.size() + 1 - b.size());
  for (size_t k = quotient.size(); k-- > 0; a.pop_back()) {
    quotient[k] = a.back() / b.back();
    for (size_t j = 0; j + 1 < b.size(); ++j) a[k + j] = a[k + j] - quotient[k] * b[j];
  }
  while (!a.empty() && a.back().contains_zero()) a.pop_back();
  return quotient;
}

/// p/gcd(p, p'), by Euclid's algorithm on balls.
std::vector<Ball> without_repeated_roots(std::vector<Ball> p) {
  std::vector<Ball> a = p, b;
  for (size_t k = 1; k < p.size(); ++k) b.push_back(p[k] * static_cast<double>(k));
  while (!b.empty()) {
    divide(a, b);
    std::swap(a, b);
  }
  return a.size() > 1 ? divide(p, a) : p;
}

std::vector<Ball> simple_roots(const std::vector<Ball>& p) {
  if (p.size() != 3) return polynomial_roots(p);
  const Ball centre = ldexp(-p[1] / p[2], -1), product = p[0] / p[2],
             spread = sqrt(centre * centre - product);
  const Ball larger =
      (centre + spread).size() >= (centre - spread).size() ? centre + spread : centre - spread;
  return {larger, product / larger};
}

}  // namespace

std::vector<Ball> distinct_roots(long bits, const CoefficientsAtPrecision& coefficients) {
  for (long working = bits + guard_bits; working <= most_growth * (bits + guard_bits); working *= 2) {
    const Precision precision(working);
    std::vector<Ball> p = coefficients();
    while (!p.empty() && p.back().contains_zero()) p.pop_back();
    const auto lowest = std::ranges::find_if_not(p, &Ball::contains_zero);
    const bool at_origin = lowest != p.begin();
    p.erase(p.begin(), lowest);
    if (p.size() > 2) {
      // Roots count as one only if twice the bits do not part them.
      std::vector<Ball> reduced = without_repeated_roots(p);
      if (reduced.size() < p.size() && working < 2 * bits) continue;
      p = std::move(reduced);
    }
    std::vector<Ball> found = simple_roots(p);
    if (std::ranges::any_of(found, [&](const Ball& root) { return root.accurate_bits() < bits; })) continue;
    for (Ball& root : found) root = root.midpoint();
    if (at_origin) found.emplace_back();
    return found;
  }
  throw ComputeError("the roots of a polynomial could not be isolated");
}

}  // namespace qnmasym::inline numeric
