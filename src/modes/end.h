#pragma once

#include <optional>

#include "modes/frame.h"
#include "modes/path.h"
#include "modes/problem.h"

namespace qnmasym::inline modes {

/// Brings the solutions kept at one boundary to the matching point.
class End {
 public:
  /// Throws ComputeError if a true singular point lies between the two.
  End(const Problem& problem, int side);

  /// None on a cut, or if the precision does not suffice.
  template <class T>
  std::optional<Frame<T>> solutions(const T& omega, const Effort& effort) const;

  Obstacles obstacles(Complex omega) const;
  /// The number of wavelengths, or e-foldings, out to the farthest singular point that moves.
  double phase_to_poles(Complex omega) const;
  /// Whether the solutions branch at singular points that move with the frequency.
  bool has_moving_branch_points() const { return moving_points_branch_; }

 private:
  /// Whether every solution is single-valued round one of the singular points.
  /// Unless the answer is `decisive`, a no may be due to rounding.
  bool is_apparent(Complex pole, Complex omega, bool decisive) const;
  /// The relative change of a generic solution on a loop round the point.
  template <class T>
  double monodromy(Complex pole, Complex omega, const Effort& effort) const;
  /// Sorts out the apparent ones among the singular points that can get in the way.
  void survey_poles();
  /// The path from the boundary's neighbourhood, `retreat` times nearer to it than first seems necessary.
  Approach approach(const Track& track, const Obstacles& obstacles, const Effort& effort,
                    double retreat) const;
  /// `sum(u, log u)` gives the kept solutions near the boundary, or none if u is not near enough.
  template <class T, class Sum>
  std::optional<Frame<T>> carried(const Track& track, const T& omega, const Effort& effort, Sum sum) const;

  const Problem& problem_;
  const Side& side_;
  const Selection& selection_;
  double match_;  // in the chart
  Obstacles fixed_;
  bool moving_points_branch_ = false;
  std::optional<std::vector<int>> shifts_;  // for JointSeries
};

}  // namespace qnmasym::inline modes
