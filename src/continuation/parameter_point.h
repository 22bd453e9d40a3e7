#pragma once

#include <optional>
#include <string>
#include <vector>

#include "algebra/field/scalar.h"
#include "numeric/ball.h"

namespace qnmasym::inline continuation {

/// A value of a parameter. It holds no symbol, so it outlives any system.
struct ExactValue {
  std::string text;      // exact, as --set reads it
  Rational re, im;       // approximations unless `gaussian`
  bool gaussian = true;  // whether the value is a Gaussian rational

  static ExactValue from(const Rational& re, const Rational& im = {});
  /// Throws InputError if it is out of range.
  static ExactValue from(const Scalar& number);
  /// The midpoint, rounded to a multiple of 10^place.
  static ExactValue rounded(const Ball& number, long place);

  Ball ball() const { return Ball(re, im); }
  bool operator==(const ExactValue& other) const { return text == other.text; }
};

/// One value for each of the parameters that vary.
using ParameterPoint = std::vector<ExactValue>;

/// The way between two points, on which each value moves along a straight line.
class Leg {
 public:
  Leg(ParameterPoint from, ParameterPoint to) : from_(std::move(from)), to_(std::move(to)) {}

  /// From t = 0 to 1.
  ParameterPoint at(const Rational& t) const;
  /// The same at the precision in force, and for any t.
  std::vector<Ball> values_at(const Rational& t) const;
  /// The t of a point, if that is the end, or if one real value moves and the point is on the way.
  std::optional<Rational> position(const ParameterPoint& point) const;
  bool moves(size_t index) const { return from_[index] != to_[index]; }

 private:
  /// Whether even steps would rush through the small end, so that the logarithm moves evenly instead.
  bool is_wide(size_t index) const;

  ParameterPoint from_, to_;
};

}  // namespace qnmasym::inline continuation
