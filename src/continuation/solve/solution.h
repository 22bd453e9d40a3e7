#pragma once

#include "continuation/solve/iteration.h"

namespace qnmasym::inline continuation {

struct Solved {
  ParameterPoint point;  // with the unknowns rounded as they are printed
  Spectrum spectrum;     // one mode, with the unknowns among its quantities
};

/// The mode and all its quantities at a solution that is located. Each error includes the effect of those of
/// the unknowns, and of any tables. Throws ComputeError.
Solved solution_of(const ProblemFamily& family, Iteration iteration, Digits digits);

/// The solution at other values of the swept parameters.
class SolutionCurve {
 public:
  /// It must be located.
  SolutionCurve(const ProblemFamily& family, Iteration iteration)
      : family_(&family), iteration_(std::move(iteration)) {}

  const Iteration& iteration() const { return iteration_; }
  /// By prediction and correction, in steps that shrink until the correction is a small part of each. Throws
  /// ComputeError, with the place, if the curve turns back or ends. Returns a remark if it crosses another.
  std::string move_to(const ParameterPoint& swept);

 private:
  /// Along the line through the last two solutions, if the swept values lie on it.
  std::optional<ParameterPoint> extrapolated(const ParameterPoint& swept) const;

  const ProblemFamily* family_;
  Iteration iteration_;
  ParameterPoint before_;  // the solution before this one, if any
};

}  // namespace qnmasym::inline continuation
