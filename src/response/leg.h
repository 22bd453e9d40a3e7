#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "ode/fading.h"
#include "ode/source.h"
#include "response/details.h"
#include "response/free_problem.h"

namespace qnmasym::inline response {

/// Half of a piece of a driven system, with a coordinate u that suits the end of the piece.
class Leg {
 public:
  /// One set of equations, and what their steps must mind.
  struct Equations {
    std::unique_ptr<const CoefficientSource> source;
    std::vector<Complex> poles{};
    std::unique_ptr<const Fading> fading{};
  };
  /// What all legs of a problem share. The evaluator must outlive them.
  struct Setting {
    const System& system;
    const FreeProblem& free;
    const Evaluator& evaluate;
  };

  /// `matrix` acts on (Y, 1). `boundary` is the one at the `end`, if the equations are singular there. Throws
  /// ComputeError if the source is infinite within it.
  Leg(const Setting& setting, const Matrix& matrix, const Point& end, const Rational& middle,
      const BoundaryAlgebra* boundary);

  const Point& low() const { return low_; }
  const Point& high() const { return high_; }
  const Matrix& matrix() const { return matrix_; }
  const Coordinate& coordinate() const { return coordinate_; }
  const Evaluator& evaluate() const { return evaluate_; }
  Scalar u_of(const Scalar& r) const;
  Scalar r_of(const Scalar& u) const;
  double r_of(double u) const { return coordinate_.variable(u, origin_).real(); }
  /// The u at which it meets the other half.
  double middle() const { return middle_; }

  const Equations& free() const { return free_; }
  /// Those of (Y, 1); null without a source.
  const Equations* forced() const { return forced_.source ? &forced_ : nullptr; }
  /// Of both, with u = 0 if that is singular.
  const std::vector<Complex>& poles() const { return poles_; }
  /// Where the source is singular at an end that is reached: the u within which its integral is negligible.
  /// Else 0, or infinity if there is none.
  double negligible_within(long bits) const;

 private:
  Equations equations_of(const Setting& setting, const Matrix& matrix, const Point& end,
                         const Rational& middle) const;
  /// log2 of the largest component of the source.
  double log_size_at(const Setting& setting, double u) const;
  void require_finite_source(const Setting& setting) const;

  Point low_, high_;
  Matrix matrix_;
  Coordinate coordinate_;
  const Evaluator& evaluate_;
  double origin_, middle_;
  Equations free_, forced_;
  std::vector<Complex> poles_;
  std::vector<std::pair<double, double>> approach_;  // falling u, with log2 |u source|
};

/// Makes the matrices of the Taylor steps along a leg, at the arguments of a batch. The lanes share the
/// steps.
template <class T>
class LegStepper {
 public:
  /// All must outlive it. `details` gets what limits the steps, but for singular points.
  LegStepper(const Leg& leg, const Batch<T>& batch, std::vector<Detail>* details);

  /// Appends the matrices that take (Y, 1) to the next Y, from one real u to another. Without `may_fade`, no
  /// small term is left out. Throws ComputeError.
  void run(const Ball& from, const Ball& to, std::vector<Dense<T>>& flows, bool may_fade = true);

 private:
  void walk(const Ball& from, const Ball& to, bool is_forced, bool may_fade, std::vector<Dense<T>>& flows);
  double first_reach(const T& u);
  /// The length of the step over that which suits it.
  double step(const T& from, const T& length, bool is_forced, Dense<T>& flow);
  /// Sums the columns from `first` to `last` of the identity into the flow. Returns their strain.
  double sum(LocalCoefficients<T>& coefficients, const T& from, const T& length, int size, int first,
             int last, Dense<T>& flow);

  const Leg& leg_;
  const Batch<T>& batch_;
  std::vector<Detail>* details_;
  std::unique_ptr<LocalCoefficients<T>> free_, forced_;
  Course free_course_, forced_course_;
  std::vector<Complex> poles_;
  double reach_ = 0;
  TermWindow<T> window_;
  TailBound<T> tail_;
  std::vector<T> start_, total_;
};

}  // namespace qnmasym::inline response
