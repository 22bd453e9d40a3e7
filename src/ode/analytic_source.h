#pragma once

#include <array>
#include <optional>
#include <vector>

#include "ode/branch_tracker.h"
#include "ode/source.h"

namespace qnmasym::inline ode {

/// The terms B_k t^k of B = t dY/dt Y^-1 at one point near a regular boundary.
template <class T>
struct LaurentTerms {
  std::vector<std::vector<T>> terms;  // for each entry of the program, from k = 0
  PerLane<T, bool> converged{};
};

/// Coefficients with roots, logarithms, exponentials or tables. Each step expands them afresh, as far as the
/// precision needs, with every branch continued along the path from the real axis.
class AnalyticSource : public CoefficientSource {
 public:
  /// The values of r between which the coefficients hold, the boundary's side first.
  using Stretch = std::array<Point, 2>;
  /// Of the radius of convergence in t: where round_boundary() converges.
  static constexpr double circle_share = 0.33;

  AnalyticSource(const Matrix& matrix, Symbol variable, const std::vector<Symbol>& arguments,
                 const Coordinate& coordinate, Stretch stretch, bool outermost, const Valuation& values);

  int size() const override { return size_; }
  std::vector<Complex> fixed_poles(const Evaluator& evaluate) const override;
  QNMASYM_FOR_EACH_NUMBER(QNMASYM_OVERRIDE_AT)

  const Program& program() const { return program_; }
  /// At some arguments that are not special.
  BranchTracker tracker(const Evaluator& evaluate) const { return {program_, evaluate, plain_arguments()}; }
  /// Whether a moving singular point reaches the boundary at the arguments `at`, and not `beside` them.
  /// `length` is a typical u.
  bool meets_boundary(const Evaluator& evaluate, const Arguments& at, const Arguments& beside,
                      double length) const;

  /// At the distance t^ramification from the boundary, on the sheet that arg t gives, where B has a pole of
  /// at most `pole_order` and fading terms are negligible. The terms are Cauchy's integrals round the circle
  /// through t, by the trapezoidal rule, which divides by nothing that vanishes at the boundary.
  template <class T>
  LaurentTerms<T> round_boundary(const Evaluator& evaluate, const Batch<T>& batch, const T& t,
                                 int ramification, int pole_order) const;
  /// The first `kept` terms of t^pole_order q B at a finite boundary without a branch point, and as a last
  /// entry those of q. That is the denominator of A without its power of t, so the circle may enclose poles.
  /// The nearest of them lies at the distance `room`.
  template <class T>
  LaurentTerms<T> cleared_round_boundary(const Evaluator& evaluate, const Batch<T>& batch, const T& xi,
                                         int pole_order, int kept, double room) const;

 private:
  template <class T>
  class Local;

  Arguments plain_arguments() const { return Arguments(argument_count_, Complex(0.83, 0.37)); }
  /// The least and the greatest u of the stretch.
  std::pair<double, double> interval(const Evaluator& evaluate) const;
  /// One point stands for all that crowd at an end, and the boundary at u = 0 is left out.
  std::vector<Complex> without_crowds(std::vector<Complex> points, const Evaluator& evaluate) const;

  Program program_;
  std::optional<Program> moving_;  // of the moving divisors, if there are any
  Coordinate coordinate_;
  Stretch stretch_;
  int size_;
  size_t argument_count_;
};

}  // namespace qnmasym::inline ode
