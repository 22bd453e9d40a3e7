#pragma once

#include <vector>

#include "roots/refine.h"

namespace qnmasym::inline roots {

/// Of its room: how far a zero may lie from its rough place, whatever the error of that.
constexpr double rough_share = 1.0 / 8;

/// The function near one cluster, at any precision, with the other zeros and poles there divided out.
class Neighbourhood {
 public:
  Neighbourhood(const Surroundings& around, const Cluster& cluster, int digits);

  const AnalyticFunction& function() const { return function_; }
  Complex from() const { return from_; }
  /// No other zero and no singular point lies within this.
  double room() const { return room_; }
  /// The distance to the nearest known factor.
  double factor_distance() const { return factor_distance_; }
  /// The error that is aimed at. A zero at the origin gets an absolute one.
  Wide target(const Big& z) const;
  Big deflated(const Big& value, const Big& z) const;

 private:
  const AnalyticFunction& function_;
  Complex from_;
  double room_, factor_distance_ = HUGE_VAL;
  Wide tolerance_;
  std::vector<KnownFactor> others_;
};

/// The zeros within `radius` of a centre, which are `count` in all, by the Taylor polynomial from values on
/// ever smaller circles. Each value is confirmed by the independent variant. Zeros that do not part within
/// the target are one with a multiplicity. Throws ComputeError.
std::vector<ConfirmedZero> resolve(const Neighbourhood& near, Complex centre, double radius, int count,
                                   long loss);

/// log2(large/small), rounded up
long bits_between(Wide large, Wide small);

/// Groups of indices from 0 to count - 1, joined wherever two are linked.
std::vector<std::vector<int>> linked_groups(int count, const std::function<bool(int, int)>& linked);

}  // namespace qnmasym::inline roots
