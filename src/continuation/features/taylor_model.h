#pragma once

#include <vector>

#include "numeric/ball.h"

// Enclosures of functions of s on the disc |s| <= 1, in which sums cancel as they do in the functions.
namespace qnmasym::inline continuation {

/// A polynomial in s. The radius of its constant term holds all that was truncated.
class TaylorModel {
 public:
  TaylorModel(Ball constant = {}) : terms_{std::move(constant)} {}
  /// The line through these values at s = -1/2 and 1/2. What is made from it keeps so many terms.
  TaylorModel(const Ball& first, const Ball& last, size_t length);

  Ball centre() const { return terms_[0].midpoint(); }
  /// Bounds the distance from that. It is infinite if nothing is known.
  Wide spread() const;
  bool is_zero() const;

  friend TaylorModel operator+(TaylorModel a, const TaylorModel& b);
  friend TaylorModel operator-(const TaylorModel& a, const TaylorModel& b) { return a + b * Ball(-1.0); }
  friend TaylorModel operator*(const TaylorModel& a, const TaylorModel& b);
  friend TaylorModel exp(const TaylorModel& a);
  /// Continued from the principal value at the centre.
  friend TaylorModel log(const TaylorModel& a);

 private:
  std::vector<Ball> terms_;
  size_t length_ = 1;
};

/// exp(exponent) factor. A sum of exponentials, of which one dominates, is thus seen to have no zero, however
/// much that one varies.
struct ScaledModel {
  TaylorModel factor, exponent{};

  TaylorModel expanded() const { return exponent.is_zero() ? factor : factor * exp(exponent); }
};

ScaledModel operator+(const ScaledModel& a, const ScaledModel& b);
ScaledModel operator*(const ScaledModel& a, const ScaledModel& b);
TaylorModel log(const ScaledModel& a);
/// The principal power.
ScaledModel pow(const ScaledModel& a, const TaylorModel& power);

}  // namespace qnmasym::inline continuation
