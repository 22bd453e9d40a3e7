#pragma once

#include <optional>
#include <vector>

#include "boundary/path/planner.h"

namespace qnmasym::inline boundary {

/// The paths from a boundary beside which the coefficients are not rational.
///
/// From an irregular one, the solutions of the local model start so far out on a ray that their error dies
/// out on the way in. A term such as exp(-r^3) would grow along that ray. The path then keeps to the real
/// axis until the term is negligible, and goes on without it. With a tail exp(-k r) that first leg may be
/// tilted too.
class AnalyticPlanner {
 public:
  /// Both must outlive it. `last` is about the u at which the paths end, and `length` a typical distance.
  /// `poles` are the fixed singular points.
  AnalyticPlanner(const BoundaryAlgebra& side, const Evaluator& evaluate, double last, double length,
                  const std::vector<Complex>& poles);

  /// None if there is no path on which the kept solutions can be told from the others.
  std::optional<Plan> operator()(const PlanRequest& request, const Kept& kept) const;
  /// The distance of a neighbour that a ClearedRecurrence removes; 0 if there is none.
  double neighbour_distance() const { return cleared_reach_ > 0 ? neighbour_distance_ : 0; }

 private:
  struct Fading {
    double u;     // from this distance on the fading terms are negligible
    double loss;  // the logarithm of the growth of errors on the way in from there
    double angle;
  };
  /// Along the ray in a direction in which those terms fall.
  std::optional<Fading> fading(const PlanRequest& request, double angle = 0) const;
  /// On the ray nearest to the real axis, and no steeper than `angle`, on which the loss is bearable.
  std::optional<Fading> earliest_fading(const PlanRequest& request, double angle) const;
  /// The distance from a regular boundary within which the local model alone gives the kept solutions.
  std::optional<double> reach_of_model(const PlanRequest& request, const Kept& kept) const;
  std::optional<Plan> from_regular_point(const PlanRequest& request, const Kept& kept) const;
  std::optional<Plan> along_ray(const PlanRequest& request, double angle, double turn, bool faded) const;
  /// Along the ray of `leg` until the tail has faded, and on without it towards the direction `angle`.
  std::optional<Plan> along_two_legs(const PlanRequest& request, const Fading& leg, double angle) const;
  /// The distance along a ray over which the error of the start dies out.
  double decay_length(const PlanRequest& request, double angle, double turn) const;

  const BoundaryAlgebra& side_;
  const AnalyticSource& source_;
  const Evaluator& evaluate_;
  std::vector<std::pair<double, double>> depths_;  // rising u, and BranchTracker::depth_of_fading there
  double neighbour_distance_ = 0, cleared_reach_ = 0;   // the second as far as a series may pass it
};

}  // namespace qnmasym::inline boundary
