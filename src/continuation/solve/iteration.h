#pragma once

#include "continuation/solve/residuals.h"

namespace qnmasym::inline continuation {

/// Newton's method on the family's target. The mode is followed from each iterate to the next, so the
/// equations are always those of the same mode. A copy goes its own way. Failures are thrown as ComputeError,
/// and a target that does not fix the unknowns as InputError.
class Iteration {
 public:
  /// From a mode of the problem at the point, which has the starting values.
  Iteration(const ProblemFamily& family, ParameterPoint start, const ModeProblem& problem, const Mode& mode,
            int digits);

  const ParameterPoint& point() const { return point_; }
  Residuals residuals() const { return {*family_, branches_}; }
  bool is_complex() const { return is_complex_; }
  /// The largest change of an unknown between two points, over the length on which the equations bend.
  double distance(const ParameterPoint& a, const ParameterPoint& b) const;

  /// Finds the solution to a few digits, in steps that are cut short until they make progress.
  void locate();
  /// The same from a prediction, with other swept values too. It fails unless the solution is within about
  /// this distance of it, and whole steps contract to it.
  bool correct(const ParameterPoint& prediction, double reach);
  /// Takes a solution that is located to so many digits. Returns the error of each unknown.
  std::vector<long double> polish(int digits);

 private:
  /// A part of an equation's value that can differ from zero.
  struct Component {
    size_t equation;
    bool is_imaginary;
  };
  struct Step : NewtonStep {
    std::vector<Quadratic> equations;
    Ball objective;
  };

  const Target& target() const { return family_->question().target; }
  size_t unknowns() const { return units_.size(); }
  const ExactValue& unknown(size_t i) const { return point_[point_.size() - unknowns() + i]; }
  /// A long step of an unknown.
  double stride(size_t i) const;
  /// Of a step in strides, the largest part over its length.
  long double size_of(const Balls& step) const;
  ParameterPoint moved(const Balls& step, double share, int digits) const;
  std::string place() const;

  void add_partner(const ModeProblem& problem);
  void choose_components();
  Balls components_of(const Balls& equations) const;
  Model model(int digits);
  /// Its noise is under an eighth of it, or of 10^-digits lengths.
  Step step(int digits);
  /// Follows the modes there. Returns why that fails, or nothing.
  std::string move_to(const ParameterPoint& point);
  bool has_progressed(const Step& step, bool is_normal, double share) const;
  void require_extremum(Curvature curvature) const;
  [[noreturn]] void give_up(const std::string& reason, Curvature curvature) const;

  const ProblemFamily* family_;
  ParameterPoint point_;
  Branches branches_;  // at a point so near that the modes need not be followed
  std::vector<double> units_, lengths_;
  std::vector<Component> components_;
  bool is_complex_ = false;  // the unknowns may be, and each equation counts once
  int extra_digits_ = 0;     // that cancel in the expressions
  int models_ = 0;
  double multiplicity_ = 1;  // of the solution
};

}  // namespace qnmasym::inline continuation
