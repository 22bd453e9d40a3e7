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
  double neighbour = 0, spared = 0;          // as in SeriesPoint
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

/// None if there is no direction in which all kept solutions decay against the others.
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
