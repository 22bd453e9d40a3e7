#pragma once

#include "boundary/boundary_algebra.h"

namespace qnmasym::inline boundary {

/// Tells which singular points of a segment that is not rational are apparent. No algebra decides that, so a
/// solution is carried past the point on both sides, and the two results must agree to 33 digits.
class MonodromyTest {
 public:
  /// All must outlive it. The segment is used for u from `first`, which may be infinite, to `last`. `poles`
  /// are its fixed singular points, `length` is a typical distance in r, and `sample` are some arguments that
  /// are not special.
  MonodromyTest(const Coordinate& coordinate, const Segment& segment, const Evaluator& evaluate, double first,
                double last, const std::vector<Complex>& poles, double length, const Arguments& sample);

  bool is_apparent(double pole) const { return is_trivial(pole, sample_, 1); }
  /// Each is brought onto the real axis by a choice of the arguments.
  bool moving_points_are_apparent() const;

 private:
  /// The way round the point takes up to `share` of a typical distance.
  bool is_trivial(double u, const Arguments& arguments, double share) const;
  double length_at(double u) const { return length_ * std::abs(coordinate_.slope(u)); }

  const Coordinate& coordinate_;
  const Segment& segment_;
  const Evaluator& evaluate_;
  double first_, last_;
  const std::vector<Complex>& poles_;
  double length_;
  const Arguments& sample_;
};

}  // namespace qnmasym::inline boundary
