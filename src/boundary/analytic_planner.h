#pragma once

#include <optional>
#include <vector>

#include "boundary/planner.h"

namespace qnmasym::inline boundary {

/// The paths from a boundary beside which the coefficients are not rational.
///
/// From an irregular one, the solutions of the local model start so far out on a ray that their error dies
/// out on the way in. A term such as exp(-r^3) would grow along that ray. The path then keeps to the real
/// axis until the term is negligible, and goes on without it.
class AnalyticPlanner {
 public:
  /// Both must outlive it. `last` is about the u at which the paths end, and `length` a typical distance.
  AnalyticPlanner(const BoundaryAlgebra& side, const Evaluator& evaluate, double last, double length);

  /// None if there is no path on which the kept solutions can be told from the others.
  std::optional<Plan> operator()(const PlanRequest& request) const;

 private:
  struct Fading {
    double u;     // from here on the fading terms are negligible
    double loss;  // the logarithm of the growth of errors on the real axis from there
  };
  std::optional<Fading> fading(const PlanRequest& request) const;
  Plan from_regular_point(const PlanRequest& request) const;
  std::optional<Plan> along_ray(const PlanRequest& request, double angle, double turn, bool faded) const;

  const BoundaryAlgebra& side_;
  const AnalyticSource& source_;
  const Evaluator& evaluate_;
  std::vector<std::pair<double, double>> depths_;  // rising u, and Terrain::depth_of_fading there
};

}  // namespace qnmasym::inline boundary
