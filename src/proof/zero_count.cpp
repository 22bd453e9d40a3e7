#include "proof/zero_count.h"

#include <array>
#include <cmath>

namespace qnmasym::inline proof {
namespace {

[[noreturn]] void refuse_width() {
  throw Unproved(Unproved::Cause::accuracy, "the determinant's enclosure holds zero on the contour");
}

/// The change in the polynomial's argument from a to b. On each piece the polynomial and the function lie in
/// one convex set without zero, so they wind alike, and by less than pi.
Ball turning(const TaylorModel& function, const Magnitude& slope, const Ball& a, const Ball& b, int depth) {
  const Ball middle = ldexp(a + b, -1);
  const Magnitude clearance =
      Magnitude::below(function.polynomial_at(middle)).lower_difference(function.remainder());
  if (slope * Magnitude::above(b - middle) < clearance)
    return log(function.polynomial_at(b) / function.polynomial_at(a));
  if (depth == 0 || clearance.is_zero()) refuse_width();
  return turning(function, slope, a, middle, depth - 1) + turning(function, slope, middle, b, depth - 1);
}

}  // namespace

bool holds_zeros(const TaylorModel& function, size_t count, const Ball& radius) {
  Magnitude others = function.remainder();
  for (size_t k = 0; k < function.coefficients().size(); ++k) {
    if (k != count) others += Magnitude::above(function[k] * pow(radius, static_cast<long>(k)));
  }
  return others < Magnitude::below(function[count] * pow(radius, static_cast<long>(count)));
}

long zeros_in(const TaylorModel& function, const Rectangle& area, const Ball& centre, const Ball& radius) {
  constexpr int deepest = 14;
  std::array<Ball, 4> corners{Complex(area.re_min, area.im_min), Complex(area.re_max, area.im_min),
                              Complex(area.re_max, area.im_max), Complex(area.re_min, area.im_max)};
  for (Ball& corner : corners) {
    corner = (corner - centre) / radius;
    if (!(Magnitude::above(corner) < Magnitude::power_of_two(0))) refuse_width();
  }
  Magnitude slope;  // bounds the polynomial's derivative in the disc
  for (size_t k = 1; k < function.coefficients().size(); ++k)
    slope += Magnitude::above(function[k] * static_cast<double>(k));
  Ball total, full_turn;
  for (size_t k = 0; k < corners.size(); ++k)
    total += turning(function, slope, corners[k], corners[(k + 1) % corners.size()], deepest);
  acb_const_pi(full_turn.get(), Precision::bits());
  const Ball turns = total / (full_turn * Complex(0, 2));
  const double count = std::round(turns.to_complex().real());
  if (!(Magnitude::above(turns - count) < Magnitude::power_of_two(-1))) refuse_width();
  return static_cast<long>(count);
}

}  // namespace qnmasym::inline proof
