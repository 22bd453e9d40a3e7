#pragma once

#include <cmath>
#include <vector>

#include "numeric/ball.h"

namespace qnmasym::inline modes {

/// The known poles and zeros of the determinant, to be divided out of it.
struct Deflation {
  struct Factor {
    Complex at;
    int order;
  };
  std::vector<Factor> factors;

  /// The logarithm of the product of (omega - at)^order, up to multiples of 2 pi I.
  Complex log(Complex omega) const {
    Complex total, product = 1;
    for (const auto& [at, order] : factors) {
      if (order != 1) {
        total += static_cast<double>(order) * std::log(omega - at);
        continue;
      }
      product *= omega - at;
      if (const double size = std::norm(product); size > 1e100 || size < 1e-100)
        total += std::log(std::exchange(product, 1));
    }
    return total + std::log(product);
  }
};

/// A difference of logarithms, with its imaginary part brought into [-pi, pi].
inline Complex wrapped(Complex difference) {
  return {difference.real(), std::remainder(difference.imag(), 2 * M_PI)};
}

}  // namespace qnmasym::inline modes
