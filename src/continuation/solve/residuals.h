#pragma once

#include "continuation/branches.h"
#include "continuation/solve/newton_step.h"

namespace qnmasym::inline continuation {

/// The expressions of a target at one point.
struct Sample {
  Mode mode;        // if two merge, their mean
  Balls equations;  // the last, if two merge, is the square of their distance, which is analytic
  Balls implied;    // those whose place the merger takes
  Ball objective;   // to be made least
  Balls motions;    // each changes by 1 where the followed modes could be taken for others
};

/// The same with their derivatives by the unknowns.
struct Model {
  std::vector<Quadratic> equations, motions;
  Quadratic objective;
};

/// The expressions of the family's target, at and very near the point of some branches: the mode, and for a
/// merger its partner unless the two form a group.
class Residuals {
 public:
  /// With `is_at_a_meeting`, the merger takes the place of the equations.
  Residuals(const ProblemFamily& family, const Branches& branches, bool is_at_a_meeting)
      : family_(family), branches_(branches), is_at_a_meeting_(is_at_a_meeting) {}

  /// With the modes to so many digits. Throws std::runtime_error.
  Sample at(const ParameterPoint& point, int digits) const;
  Sample at(const ModeProblem& problem, int digits) const;
  /// By differences of second order with these steps, to one side where the other has no problem. Mixed
  /// second derivatives are taken only if there is an objective.
  Model model(const ParameterPoint& point, const std::vector<Rational>& steps, int digits) const;

 private:
  const ProblemFamily& family_;
  const Branches& branches_;
  bool is_at_a_meeting_;
};

}  // namespace qnmasym::inline continuation
