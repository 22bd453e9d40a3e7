#pragma once

#include <cmath>
#include <memory>
#include <string>
#include <vector>

#include "table/approximant.h"

namespace qnmasym::inline table {

/// (side (x - position))^power, whose base is positive inside the range.
struct Factor {
  Rational position;
  int side = 1;
  Rational power = 1;
  std::string text{};  // the position as a file spells it, if the number only approximates that
};

/// How a function follows from its series S: the factors times S, or times exponential_sign exp(S). What
/// vanishes, diverges or grows at an end is in the factors, where exact algebra sees it.
struct Shape {
  std::vector<Factor> factors;
  int exponential_sign = 0;
};

/// A function that is known within an error: a column of a table, or an unknown of a background.
///
/// Beside the best series there are alternatives that are as good. For any result R that depends smoothly on
/// the function,
///   safety_factor max_k |R(approximant(k)) - R(approximant(0))|
/// bounds the error that it causes. The same input always gives the same approximants.
struct SmoothFunction {
  static constexpr int alternatives = 4;
  /// Each alternative moves a result by a random amount at least as wide as its true error. All four fall
  /// short of that error by this factor in fewer than one case in 3,000.
  static constexpr double safety_factor = 8;

  std::string name;
  bool is_solved = false;  // whether it belongs to a background
  Shape shape;
  /// The best, then the alternatives. All have the same break points.
  std::vector<Approximant> approximants;
  /// Where it serves. At an infinite end the last piece is a series in 1/x.
  double lowest = 0, highest = 0;
  /// The break points at which it may jump.
  std::vector<Rational> discontinuities;
  /// The pieces whose rows step over a feature: the error between them is as large as all the variation.
  std::vector<size_t> unresolved;
  /// Its Taylor coefficients may be rounded to so many bits, and those that exact algebra is given agree with
  /// its series to the second number.
  long bits = 64, accurate_bits = 56;
  /// What was assumed of it, for the user.
  std::vector<std::string> notes;

  const Approximant& approximant(int number = 0) const { return approximants.at(number); }
  /// The ends of the pieces, which for a table are its first and last abscissae.
  const Rational& low() const { return approximant().pieces.front().low; }
  const Rational& high() const { return approximant().pieces.back().high; }
  bool covers(double x) const { return x >= lowest && x <= highest; }
  /// The first unresolved piece that overlaps an interval, or null.
  const ChebyshevPiece* unresolved_piece(double low, double high) const;
  /// With only the even or the odd runs between discontinuities, so that it has one value at each end of
  /// those.
  SmoothFunction alternate_runs(int parity) const;
  /// The series at the infinite end on that side, as a function of 1/x. Null if that end is finite.
  std::shared_ptr<const SmoothFunction> tail(int side) const;
};

/// A function with the value values[k] in approximant k.
SmoothFunction uncertain_constant(const std::string& name, const std::vector<Ball>& values, long bits);

}  // namespace qnmasym::inline table
