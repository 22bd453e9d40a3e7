#pragma once

#include <vector>

#include "boundary/path/route.h"
#include "boundary/selection.h"
#include "boundary/series/series.h"
#include "ode/path.h"

namespace qnmasym::inline boundary {

/// The path from where the series of a boundary are summed to a point of its first segment, in its
/// coordinate.
struct Plan {
  Descent descent;                      // with one corner, the series reach that point themselves
  double most_terms;                    // of the series
  double rate;                          // a guess at |d log Y/du| at the start
  std::optional<Complex> fading_end{};  // as in Course
  double neighbour = 0, spared = 0;     // as in SeriesPoint
  std::optional<Complex> steep_end{};   // as in Course
};

/// What a path depends on besides the boundary.
struct PlanRequest {
  const BranchSet& branches;
  const Obstacles& obstacles;
  Complex end;
  Departure departure;
  long bits;
  double retreat;  // how many times nearer to the boundary the start lies than first seems necessary
  double length;   // a typical distance, for a boundary that gives none
  LeadingGap gap{};
};

/// Chooses the paths from one boundary, and tells what else its kind of coefficients implies.
class Planner {
 public:
  virtual ~Planner() = default;

  /// None if there is no path on which the kept solutions can be told from the others.
  virtual std::optional<Plan> operator()(const PlanRequest& request, const Kept& kept) const = 0;
  /// Whether the series solve only a model, whose error dies out along the path.
  virtual bool starts_from_model() const { return false; }
  /// Then drift_from_model, for a plan that starts at exp(log_start).
  virtual Complex drift(const Kept& /*kept*/, const Plan& /*plan*/, Complex /*log_start*/) const { return 0; }
  /// The distance of a fixed neighbour that a ClearedRecurrence removes; 0 if there is none.
  virtual double cleared_neighbour() const { return 0; }
  /// The k of the slowest tail exp(-k u) at an irregular boundary; infinite if there is none.
  virtual double tail_rate() const { return HUGE_VAL; }
  /// Whether a moving singular point reaches the boundary at the arguments `at`, and not `beside` them, and
  /// cannot be followed all the way.
  virtual bool loses_moving_point(const Arguments& /*at*/, const Arguments& /*beside*/) const {
    return false;
  }
};

/// For series that solve the equations themselves. None if there is no direction in which all kept solutions
/// decay against the others.
std::optional<Plan> plan_path(const BoundaryAlgebra& side, const PlanRequest& request);

/// Whether a start at that radius shows turning points far beyond the matching point. They enclose a barrier,
/// in which the solutions are powers of u.
bool crosses_barrier(const PlanRequest& request, double radius);

/// The terms that a convergent series may take.
double most_convergent_terms(long bits);

/// How far the exponential parts must differ where an asymptotic series is summed: its least term is about
/// exp(-|difference|), and has as many terms before it.
double least_difference(const BoundaryAlgebra& side, long bits);

/// The plan for a descent from an irregular boundary.
Plan plan_along(const BoundaryAlgebra& side, const PlanRequest& request, Descent descent);

/// The power of u in the difference of the exponential parts.
inline double order_of(const Contrast& contrast, const BoundaryAlgebra& side) {
  return static_cast<double>(contrast.level) / side.ramification;
}

/// The directions between which the kept solutions are the smaller ones.
std::pair<double, double> sector_of_decay(const BoundaryAlgebra& side, const BranchSet& branches);

/// The highest power of u in which a kept and a dropped exponential part differ, or 1 if that is more.
double steepest_order(const BoundaryAlgebra& side, const BranchSet& branches);

/// |d/du| of the largest difference between a kept and a dropped exponential part.
double rate_at(const BoundaryAlgebra& side, const BranchSet& branches, double radius);

}  // namespace qnmasym::inline boundary
