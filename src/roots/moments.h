#pragma once

#include <array>
#include <vector>

#include "roots/rectangle.h"

namespace qnmasym::inline roots {

/// The integrals of w^k d(log f)/(2 pi I) along a contour, where w = (z - centre)/extent in a box. Round a
/// closed one they are the sums of w^k over the zeros inside, less those over the poles (Delves and Lyness,
/// Math. Comp. 21, 543).
class Moments {
 public:
  static constexpr int highest = 6;  // higher ones are too rough to place a zero

  explicit Moments(const Rectangle& box) : centre_(centre_of(box)), extent_(extent_of(box)) {}

  /// The straight piece from a to b, on which log f is the cubic with this change, and these derivatives at
  /// the ends times b - a.
  void add_cubic(Complex a, Complex b, Complex change, Complex first_slope, Complex last_slope);
  /// The same for log f = order log(z - at).
  void add_power(Complex a, Complex b, Complex at, Complex order);
  /// Takes out a zero or a pole that is known to lie inside.
  void remove(Complex at, int order);

  Complex operator[](int k) const { return sums_[k]; }
  /// The points with these sums of powers, by Newton's identities.
  std::vector<Complex> points(int count) const;

 private:
  Complex scaled(Complex z) const { return (z - centre_) / extent_; }

  Complex centre_;
  double extent_;
  std::array<Complex, highest + 1> sums_{};
};

}  // namespace qnmasym::inline roots
