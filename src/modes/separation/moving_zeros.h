#pragma once

#include <vector>

#include "modes/problem/numeric_problem.h"

namespace qnmasym::inline modes {

/// Whether a value holds a separation constant of the system, or a function of the frequency.
bool holds_a_constant(const Scalar& value, const System& system);

/// The zeros of p(omega, A(omega)), for a polynomial p in the frequency and the separation constants.
class MovingZeros : private AnalyticFunction {
 public:
  /// The problem must outlive it.
  MovingZeros(const NumericProblem& problem, const Scalar& polynomial);

  /// Those in a box, on any sheet of the domain, that no earlier call gave. They are good to `bits`. Throws
  /// ComputeError.
  std::vector<Ball> in(const Rectangle& box, const Domain& domain, long bits);

 private:
  std::vector<Value> evaluate(std::span<const Probe> probes) const override;
  double scale() const override { return problem_.layout.scale; }
  Domain domain(const Rectangle& /*box*/) override { return domain_; }

  const NumericProblem& problem_;
  Formulas formula_;
  Evaluator evaluate_;  // its own, as the formula does not live as long as the problem
  Domain domain_;
  std::vector<Complex> given_;
};

}  // namespace qnmasym::inline modes
