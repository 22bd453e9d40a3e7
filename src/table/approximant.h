#pragma once

#include <vector>

#include "numeric/ball.h"
#include "numeric/rational.h"

namespace qnmasym::inline table {

/// The function g(x) in which a series is a polynomial. The square serves at a centre, x = 0.
enum class ArgumentMap { identity, logarithm, reciprocal, square };

/// An analytic function on [low, high]:
///   f(x) = sum_k coefficients[k] T_k(t),   t = (g(x) - centre) scale,
/// with Chebyshev's T_k. All the numbers are real and exact, so f is defined to any precision and at complex
/// x. Its only possible singularity is that of g at x = 0.
struct ChebyshevPiece {
  Rational low, high;
  ArgumentMap map = ArgumentMap::identity;
  double centre = 0, scale = 1;
  std::vector<Ball> coefficients;

  /// The first `count` Taylor coefficients of f's derivative of this order at x, at the thread's precision.
  /// They are midpoints: Clenshaw's recurrence is stable, but radii would grow in it.
  std::vector<Ball> taylor(const Ball& x, int count, int derivative = 0) const;
  std::vector<Complex> taylor(Complex x, int count, int derivative = 0) const;
};

/// A function in pieces.
struct Approximant {
  /// In rising order, each starting where the last ends. Neighbours agree there within their error,
  /// but at a discontinuity.
  std::vector<ChebyshevPiece> pieces;

  /// The piece that holds x: the upper one at a break point, and the nearest outside the range.
  const ChebyshevPiece& piece_at(double x) const;
  std::vector<Rational> break_points() const;
};

}  // namespace qnmasym::inline table
