#include "background/chebyshev_nodes.h"

namespace qnmasym::inline background {

/// T_(k+1) = 2 t T_k - T_(k-1), differentiated j times.
ChebyshevValues chebyshev_values(const Ball& t, int count, int highest_order) {
  ChebyshevValues values(highest_order + 1, std::vector<Ball>(count));
  values[0][0] = 1.0;
  for (int j = 0; j <= highest_order; ++j) {
    for (int k = 1; k < count; ++k) {
      Ball next = t * values[j][k - 1];
      if (j > 0) next += values[j - 1][k - 1] * static_cast<double>(j);
      values[j][k] = (k == 1 ? next : ldexp(next, 1) - values[j][k - 2]).midpoint();
    }
  }
  return values;
}

Ball dot_product(const std::vector<Ball>& a, const std::vector<Ball>& b) {
  Ball sum;
  acb_approx_dot(sum.get(), nullptr, 0, a[0].get(), 1, b[0].get(), 1, std::ssize(a), Precision::bits());
  return sum;
}

const ChebyshevNodes& ChebyshevNodes::of(int count, int highest_order) {
  thread_local ChebyshevNodes nodes;
  thread_local long bits = 0;
  if (bits == Precision::bits() && std::ssize(nodes.t) == count &&
      std::ssize(nodes.values[0]) > highest_order)
    return nodes;
  bits = Precision::bits();
  nodes = {};
  for (int m = 0; m < count; ++m) {
    Ball t;
    arb_cos_pi_fmpq(acb_realref(t.get()), Rational(2 * (count - m) - 1, 2L * count).get(), bits);
    nodes.values.push_back(chebyshev_values(nodes.t.emplace_back(t.midpoint()), count, highest_order));
  }
  return nodes;
}

std::vector<Ball> ChebyshevNodes::interpolate(const std::vector<Ball>& samples) const {
  std::vector<Ball> coefficients(t.size());
  for (size_t k = 0; k < t.size(); ++k) {
    for (size_t m = 0; m < t.size(); ++m)
      acb_addmul(coefficients[k].get(), samples[m].get(), values[m][0][k].get(), Precision::bits());
    coefficients[k] = ldexp(coefficients[k], k > 0 ? 1 : 0) / static_cast<double>(t.size());
    if (coefficients[k].is_finite()) coefficients[k] = coefficients[k].midpoint();
  }
  return coefficients;
}

}  // namespace qnmasym::inline background
