#include "continuation/solve/newton_step.h"

#include <flint/flint.h>
#if __FLINT_VERSION >= 3
#include <flint/acb_mat.h>
#else
#include <acb_mat.h>
#endif

#include <algorithm>

#include "continuation/values/reports.h"

namespace qnmasym::inline continuation {
namespace {

using Rows = std::vector<Balls>;

/// Gaussian elimination. Without `exchanges` the pivots of a symmetric matrix have the signs of its
/// eigenvalues; they are left on the diagonal.
Balls solved(Rows& a, Balls b, bool exchanges) {
  const size_t n = b.size();
  for (size_t k = 0; k < n; ++k) {
    size_t best = k;
    for (size_t i = k + 1; i < n && exchanges; ++i) {
      if (a[best][k].contains_zero() || (!a[i][k].contains_zero() && a[i][k].size() > a[best][k].size()))
        best = i;
    }
    std::swap(a[k], a[best]);
    std::swap(b[k], b[best]);
    for (size_t i = k + 1; i < n; ++i) {
      const Ball factor = -a[i][k] / a[k][k];
      for (size_t j = k; j < n; ++j) a[i][j] += factor * a[k][j];
      b[i] += factor * b[k];
    }
  }
  for (size_t k = n; k-- > 0;) {
    for (size_t j = k + 1; j < n; ++j) b[k] = b[k] - a[k][j] * b[j];
    b[k] = b[k] / a[k][k];
  }
  return b;
}

Ball dot(const Balls& a, const Balls& b) {
  Ball sum;
  for (size_t i = 0; i < std::min(a.size(), b.size()); ++i) sum += a[i] * b[i];
  return sum;
}

Balls times(const Rows& matrix, const Balls& vector) {
  Balls product;
  for (const Balls& row : matrix) product.push_back(dot(row, vector));
  return product;
}

Curvature curvature_of(Rows matrix) {
  const auto is_nil = [](const Balls& row) { return std::ranges::all_of(row, &Ball::contains_zero); };
  if (std::ranges::any_of(matrix, is_nil)) return Curvature::flat;
  solved(matrix, Balls(matrix.size()), false);
  size_t positive = 0;
  for (size_t k = 0; k < matrix.size(); ++k) {
    // A zero pivot before the last has a neighbour that is not zero.
    if (matrix[k][k].contains_zero()) return k + 1 == matrix.size() ? Curvature::flat : Curvature::saddle;
    positive += matrix[k][k].real().sign() > 0 ? 1 : 0;
  }
  return positive == matrix.size() ? Curvature::upwards
         : positive == 0           ? Curvature::downwards
                                   : Curvature::saddle;
}

/// Levenberg's shift of the diagonal, twice as large as it need be.
Rows made_convex(Rows matrix, const Balls& gradient) {
  constexpr int most_doublings = 200;
  Wide size = 0;
  for (const Ball& entry : gradient) size += entry.size();
  for (const Balls& row : matrix) size += Wide(0x1p-10) * dot(row, Balls(row.size(), Ball(1.0))).size();
  Ball shift(static_cast<double>(size));
  for (int k = 0, enough = 0; k < most_doublings && enough < 2; ++k) {
    for (size_t i = 0; i < matrix.size(); ++i) matrix[i][i] += shift;
    if (k > 0) shift = shift * 2.0;
    enough += curvature_of(matrix) == Curvature::upwards ? 1 : 0;
  }
  return matrix;
}

}  // namespace

Balls correction(const std::vector<Quadratic>& equations, const Balls& residuals) {
  Rows jacobian;
  Balls right;
  for (size_t k = 0; k < equations.size(); ++k) {
    jacobian.push_back(equations[k].gradient);
    right.push_back(-residuals[k]);
  }
  return solved(jacobian, std::move(right), true);
}

Complex orientation_of(const std::vector<Quadratic>& equations) {
  const long n = std::ssize(equations);
  acb_mat_t jacobian;
  acb_mat_init(jacobian, n, n);
  for (long k = 0; k < n * n; ++k)
    acb_set(acb_mat_entry(jacobian, k / n, k % n), equations[k / n].gradient[k % n].get());
  Ball phase;
  acb_mat_det(phase.get(), jacobian, Precision::bits());
  acb_mat_clear(jacobian);
  if (phase.contains_zero()) return 0;
  acb_sgn(phase.get(), phase.get(), Precision::bits());
  return phase.to_complex();
}

NewtonStep newton_step(const std::vector<Quadratic>& equations, const Quadratic* objective,
                       double truncation) {
  const size_t bound = equations.size(), n = objective != nullptr ? objective->gradient.size() : bound;
  const auto column = [&](const auto& entry) {
    Balls entries;
    for (const Quadratic& equation : equations) entries.push_back(entry(equation));
    return entries;
  };
  NewtonStep step;
  step.normal = correction(equations, column([](const Quadratic& one) { return one.value; }));
  step.normal.resize(n);
  step.full = step.normal;
  if (objective == nullptr) return step;

  Rows transposed, tangents;
  Balls slopes;
  for (size_t i = 0; i < n; ++i) {
    const Balls derivatives = column([i](const Quadratic& one) { return one.gradient[i]; });
    if (i < bound) {
      transposed.push_back(derivatives);
      slopes.push_back(-objective->gradient[i]);
      continue;
    }
    tangents.push_back(correction(equations, derivatives));
    tangents.back().resize(n);
    tangents.back()[i] = 1.0;
  }
  step.multipliers = solved(transposed, slopes, true);
  Rows hessian = objective->hessian;
  for (size_t i = 0; i < n; ++i) {
    for (size_t j = 0; j < n; ++j)
      hessian[i][j] += dot(step.multipliers, column([&](const Quadratic& one) { return one.hessian[i][j]; }));
  }
  Rows reduced;
  Balls downhill;
  for (const Balls& tangent : tangents) {
    const Balls image = times(hessian, tangent);
    reduced.push_back(times(tangents, image));
    downhill.push_back(-dot(tangent, objective->gradient) - dot(image, step.normal));
  }
  Wide feigned = 0, slope = 0;
  for (size_t i = 0; i < n; ++i) {
    feigned += 16 * step.normal[i].size() + truncation;
    slope += objective->gradient[i].size() + hessian[i][i].size();
  }
  Rows blurred = reduced;
  for (Balls& row : blurred) {
    for (Ball& entry : row) entry = within(entry, feigned * slope);
  }
  step.curvature = curvature_of(reduced);
  step.is_doubtful = curvature_of(blurred) == Curvature::flat;
  step.is_level = step.is_doubtful && std::ranges::all_of(downhill, [&](const Ball& one) {
                    return within(one, feigned * slope).contains_zero();
                  });
  if (step.curvature == Curvature::flat && std::ranges::all_of(downhill, &Ball::contains_zero)) return step;
  if (step.curvature != Curvature::upwards) reduced = made_convex(std::move(reduced), downhill);
  const Balls amounts = solved(reduced, downhill, false);
  for (size_t k = 0; k < tangents.size(); ++k) {
    for (size_t i = 0; i < n; ++i) step.full[i] += amounts[k] * tangents[k][i];
  }
  return step;
}

Ball cauchy_step(const Quadratic& equation) {
  const Ball &value = equation.value, &slope = equation.gradient[0], &bend = equation.hessian[0][0];
  const Ball root = sqrt(slope * slope - value * bend * 2.0);
  const auto step = [&](const Ball& divisor) {
    const Ball direct = value * -2.0 / divisor;
    // At a double zero the first form is 0/0.
    const Ball other = (divisor - slope * 2.0) / bend;
    return other.is_finite() && (!direct.is_finite() || other.accurate_bits() > direct.accurate_bits())
               ? other
               : direct;
  };
  const Ball a = step(slope + root), b = step(slope - root);
  if (!a.is_finite() || !b.is_finite()) return a.is_finite() ? a : b;
  const Complex x = a.to_complex(), y = b.to_complex();
  constexpr double tie = 1e-3;
  if (std::abs(std::abs(x) - std::abs(y)) < tie * std::abs(x)) return x.imag() >= y.imag() ? a : b;
  return std::abs(x) < std::abs(y) || (x == y && a.size() < b.size()) ? a : b;
}

}  // namespace qnmasym::inline continuation
