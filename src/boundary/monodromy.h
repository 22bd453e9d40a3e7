#pragma once

#include "boundary/boundary_algebra.h"

namespace qnmasym::inline boundary {

/// Tells which singular points of a segment that is not rational are apparent. No algebra decides that, so a
/// solution is carried past the point on both sides, and the two results must agree to 33 digits.
class MonodromyTest {
 public:
  /// All must outlive it. `poles` are the fixed singular points.
  MonodromyTest(const Passage& passage, const AnalyticSource& source, const std::vector<Complex>& poles)
      : passage_(passage), source_(source), poles_(poles) {}

  bool is_apparent(double pole) const { return is_trivial(pole, passage_.sample, 1); }
  /// Each is brought onto the real axis by a choice of the arguments.
  bool moving_points_are_apparent() const;

 private:
  /// The way round the point takes up to `share` of a typical distance.
  bool is_trivial(double u, const Arguments& arguments, double share) const;
  double length_at(double u) const {
    return passage_.length * std::abs(passage_.segment.coordinate().slope(u));
  }

  const Passage& passage_;
  const AnalyticSource& source_;
  const std::vector<Complex>& poles_;
};

}  // namespace qnmasym::inline boundary
