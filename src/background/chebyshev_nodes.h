#pragma once

#include <vector>

#include "numeric/ball.h"

namespace qnmasym::inline background {

/// The derivative of order j of Chebyshev's T_k at one point, as [j][k].
using ChebyshevValues = std::vector<std::vector<Ball>>;
ChebyshevValues chebyshev_values(const Ball& t, int count, int highest_order);

/// The sum of products, as a midpoint. `b` may be longer.
Ball dot_product(const std::vector<Ball>& a, const std::vector<Ball>& b);

/// The zeros of T_count in rising order, and the polynomials below it there.
struct ChebyshevNodes {
  std::vector<Ball> t;
  std::vector<ChebyshevValues> values;

  /// At the thread's precision. It lasts until the next call with other arguments.
  static const ChebyshevNodes& of(int count, int highest_order = 0);
  /// The coefficients of the polynomial with these values at the nodes.
  std::vector<Ball> interpolate(const std::vector<Ball>& samples) const;
};

}  // namespace qnmasym::inline background
