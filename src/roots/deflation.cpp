#include "roots/deflation.h"

#include <array>

#include "numeric/fixed.h"

namespace qnmasym::inline roots {

Deflation Deflation::near(const Place& place, double distance, const Domain& domain) const {
  Deflation part;
  for (const Factor& factor : factors) {
    if (std::norm(factor.place.z - place.z) < distance * distance &&
        domain.joins(place.from, factor.place.from)) {
      part.factors.push_back(factor);
    }
  }
  return part;
}

Complex Deflation::log(Complex z) const {
  constexpr double range = 1e100;  // the products stay within this of 1
  constexpr int most_repeats = 2;  // of a factor in a product, which is cheaper than its logarithm
  const auto log_of = [](Complex x) { return Complex(std::log(std::norm(x)) / 2, std::arg(x)); };
  if (factors.empty()) return {};
  Complex total;
  std::array<OneDouble, 2> products{1.0, 1.0};  // of the zeros and of the poles
  for (const auto& [place, order] : factors) {
    if (std::abs(order) > most_repeats) {
      total += static_cast<double>(order) * log_of(z - place.z);
      continue;
    }
    OneDouble& product = products[order > 0 ? 0 : 1];
    for (int k = 0; k < std::abs(order); ++k) product = product * OneDouble(z - place.z);
    if (product.size() < range && product.size() > 1 / range) continue;
    total += log_of(std::exchange(product, 1.0).to_complex()) * (order > 0 ? 1.0 : -1.0);
  }
  return total + log_of(products[0].to_complex()) - log_of(products[1].to_complex());
}

}  // namespace qnmasym::inline roots
