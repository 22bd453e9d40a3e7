#include "boundary/branch_points.h"

#include <algorithm>
#include <array>

#include "boundary/continuation.h"
#include "numeric/quick_roots.h"

namespace qnmasym::inline boundary {
namespace {

constexpr double rounding = 1e-13;
constexpr double approach = 1e3;     // the ratio of the two distances at which a power law is looked for
constexpr double least_power = 0.5;  // in logarithms over that ratio, as of a 14th root

/// The logarithms of the least and the largest leading difference of exponential parts, and of the largest
/// exponent above 1.
std::array<double, 3> measures(const BoundaryAlgebra& side, const Evaluator& evaluate,
                               const Arguments& arguments) {
  const std::vector<LocalBranch> branches = branches_at(side, evaluate, arguments);
  std::array<double, 3> result{HUGE_VAL, -HUGE_VAL, 0};
  for (size_t a = 0; a < branches.size(); ++a) {
    for (size_t b = 0; b < a; ++b) {
      const int level = level_of_difference(branches[a], branches[b]);
      const double size = std::log(std::abs(branches[a].rates[level] - branches[b].rates[level]));
      if (level == 0) result[2] = std::max(result[2], size);
      if (level > 0) result = {std::min(result[0], size), std::max(result[1], size), result[2]};
    }
  }
  for (double& size : result) size = std::isfinite(size) ? size : 0;
  return result;
}

/// Those that depend on a separation constant have no fixed zeros.
void add_zeros(const Polynomial& polynomial, const BoundaryAlgebra& side, const Evaluator& evaluate,
               std::vector<Complex>& points) {
  const auto is_fixed = [&](const Scalar& coefficient) { return !moves(coefficient, side.local); };
  if (!std::ranges::all_of(polynomial.coefficients(), is_fixed)) return;
  for (const Ball& zero : evaluate.zeros(polynomial, Effort::double_bits + 8)) {
    add_point(snapped(zero.to_complex(), std::abs(zero.to_complex())), points);
  }
}

}  // namespace

Complex snapped(Complex z, double size) {
  const auto part = [&](double x) { return std::abs(x) <= rounding * size ? 0 : x; };
  return {part(z.real()), part(z.imag())};
}

void add_point(Complex point, std::vector<Complex>& points) {
  if (distance_to(points, point) > rounding * std::abs(point)) points.push_back(point);
}

double close_to(Complex point, const std::vector<Complex>& others, double scale) {
  constexpr double share = 1e-4, least_share = 1e-9;
  double room = std::max(scale, std::abs(point));
  for (const Complex other : others) {
    if (other != point) room = std::min(room, std::abs(other - point));
  }
  return std::max(share * room, least_share * std::abs(point));
}

std::vector<Complex> algebraic_branch_points(const BoundaryAlgebra& side, const Evaluator& evaluate) {
  std::vector<Complex> points;
  for (const LocalFamily& family : side.families) {
    for (const Polynomial& discriminant : family.discriminants)
      add_zeros(discriminant, side, evaluate, points);
  }
  return points;
}

std::vector<Complex> turning_frequencies(const BoundaryAlgebra& side, const Evaluator& evaluate,
                                         const Arguments& usual, double scale,
                                         const std::vector<Complex>& known) {
  const auto is_polynomial = [](const LocalFamily& family) { return family.exponents.degree() >= 0; };
  if (!side.irregular && std::ranges::all_of(side.families, is_polynomial)) return {};
  std::vector<Complex> suspects = known, points;
  add_point(0, suspects);
  for (const Polynomial& degeneracy : side.degeneracies) add_zeros(degeneracy, side, evaluate, suspects);
  for (const Complex point : std::span(suspects).subspan(known.size())) {
    const Complex offset = aside * close_to(point, suspects, scale);
    const auto outer = measures(side, evaluate, at_frequency(usual, point + offset)),
               inner = measures(side, evaluate, at_frequency(usual, point + offset / approach));
    const auto agree = [](double a, double b) { return std::abs(a - b) < least_power; };
    if (!std::ranges::equal(outer, inner, agree)) points.push_back(point);
  }
  return points;
}

}  // namespace qnmasym::inline boundary
