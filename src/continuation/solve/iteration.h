#pragma once

#include <optional>

#include "continuation/solve/residuals.h"

namespace qnmasym::inline continuation {

/// Newton's method on the family's target. The mode is followed from each iterate to the next, so the
/// equations are always those of the same mode. A copy goes its own way. Failures are thrown as ComputeError,
/// and a target that does not fix the unknowns as InputError.
class Iteration {
 public:
  /// Finds the solution to a few digits, from a mode of the problem at the point, which has the starting
  /// values. A mode that does not merge with its nearest neighbour is tried with others.
  static Iteration located(const ProblemFamily& family, const ParameterPoint& start,
                           const ModeProblem& problem, const Mode& mode, int digits);

  const ParameterPoint& point() const { return point_; }
  Residuals residuals() const { return {*family_, branches_, is_at_a_meeting_}; }
  /// Whether the solution is a double mode.
  bool merges() const { return target().merges || is_at_a_meeting_; }
  /// On how the solution was found, where that is not plain.
  std::vector<std::string> remarks() const;
  /// The largest change of an unknown between two points, over the length on which the equations bend.
  double distance(const ParameterPoint& a, const ParameterPoint& b) const;

  /// The longest part of a stretch of a leg that passes over no feature of the problem.
  double smooth_share(const Leg& leg, double from, double length) const;
  /// The phase of the Jacobian, in which a simple solution of the equations differs from the next; or 0.
  Complex orientation() const { return orientation_; }

  /// Locates the solution from a prediction, with other swept values too. It fails unless the solution is
  /// within about this distance of it, and whole steps contract to it.
  bool correct(const ParameterPoint& prediction, double reach);
  /// Takes a solution that is located to so many digits. Returns the error of each unknown.
  std::vector<Wide> polish(int digits);

 private:
  /// A part of an equation's value that can differ from zero.
  struct Component {
    size_t equation;
    bool is_imaginary;
  };
  struct Step : NewtonStep {
    std::vector<Quadratic> equations;
    Ball objective;
    double descent = 0;  // the first-order change of the Lagrangian over the full step
  };

  /// `rank` is that of the partner among the neighbours, from 0.
  Iteration(const ProblemFamily& family, ParameterPoint start, const ModeProblem& problem, const Mode& mode,
            int digits, int rank);

  /// For a merger in one unknown: follows the mode both ways along the real axis, until it meets any other.
  static std::optional<Iteration> first_meeting(const ProblemFamily& family, const ParameterPoint& start,
                                                const Mode& mode, int digits);

  const Target& target() const { return family_->question().target; }
  size_t unknowns() const { return units_.size(); }
  const ExactValue& unknown(size_t i) const { return point_[point_.size() - unknowns() + i]; }
  /// One real equation for one unknown.
  bool is_plain() const { return target().objective.empty() && !is_complex_ && unknowns() == 1; }
  /// A long step of an unknown.
  double stride(size_t i) const;
  /// A length of an unknown, cut down to that of any narrow feature at the point.
  double smooth_part(size_t i, double length) const;
  /// Of a step in strides, the largest part over its length.
  Wide size_of(const Balls& step) const;
  ParameterPoint moved(const Balls& step, double share, int digits) const;
  std::string place() const;

  void add_partner(const ModeProblem& problem, int rank);
  /// In steps that are cut short until they make progress.
  void locate();
  void choose_components();
  /// Throws ComputeError if a part that was zero at the start is not.
  Balls components_of(const Balls& equations) const;
  Model model(int digits);
  /// Its noise is under an eighth of it, or of 10^-digits lengths.
  Step step(int digits);
  /// Follows the modes there. Returns why that fails, or nothing.
  std::string move_to(const ParameterPoint& point);
  /// At most so many damped steps. Returns why they fail, or nothing.
  std::string descend(int iterations);
  /// For one real equation: moves to a change of its sign, on either side of the start.
  bool find_sign_change();
  /// For one real equation that holds just where the mode meets its neighbour, as Im omega = 0 does where
  /// omega^2 passes 0. No step in the equation gets there, so the meeting is solved for in its place.
  bool move_to_the_meeting();
  void require_equation_at_the_meeting(Wide error, int digits) const;
  bool has_progressed(const Step& step, bool is_normal, double share) const;
  /// Beside a solution of the equations, an objective that is constant on them seems to curve.
  Step step_at_a_solution() const;
  /// Where the gradient of an equation vanishes, its solutions cross, and Lagrange's conditions say nothing.
  void require_independent_equations(const Step& step) const;
  void require_extremum(const Step& step) const;

  const ProblemFamily* family_;
  ParameterPoint point_;
  Branches branches_;  // at a point so near that the modes need not be followed
  std::vector<double> units_, lengths_;
  std::vector<Component> components_;
  bool is_complex_ = false;  // the unknowns may be, and each equation counts once
  bool is_at_a_meeting_ = false;
  int extra_digits_ = 0;  // that cancel in the expressions
  int models_ = 0;
  double lost_at_ = 0;  // the share of its way at which the last move failed, if that is known
  std::string remark_;
  std::string crossing_;  // the last place where the mode went straight through another
  Complex orientation_;
  double multiplicity_ = 1;  // of the solution
};

}  // namespace qnmasym::inline continuation
