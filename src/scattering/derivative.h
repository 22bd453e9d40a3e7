#pragma once

#include <functional>
#include <map>

#include "modes/solver.h"
#include "scattering/estimate.h"

namespace qnmasym::inline scattering {

/// d omega/dp from the modes at p - 2h, ..., p + 2h, which are exact values of the parameter. So whatever
/// follows p, a horizon or a separation constant, moves with it. The value is the central difference of
/// fourth order. The error is its distance from the two one-sided ones of second order, which also shows a
/// kink.
class ModeDerivative {
 public:
  using Shifted = std::function<ModeProblem(const Rational& shift)>;

  /// `size` is that of the parameter. The problem must outlive it.
  ModeDerivative(const ModeProblem& problem, Shifted shifted, double size);

  /// Of a simple mode. Throws ComputeError.
  Estimate operator()(const Mode& mode, int digits);

 private:
  Estimate difference(const Mode& mode, int step_digits, int mode_digits);

  const ModeProblem& problem_;
  Shifted shifted_;
  long decade_;                               // of the parameter
  std::map<Rational, ModeProblem> problems_;  // by the shift
};

}  // namespace qnmasym::inline scattering
