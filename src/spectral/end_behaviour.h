#pragma once

#include <array>
#include <vector>

#include "boundary/selection.h"

namespace qnmasym::inline spectral {

/// The precision at which the spectral stage evaluates, before it rounds to sums of up to four doubles.
constexpr long sampling_bits = 320;

/// Some of the kept solutions are Y_i = exp(sum of rates[k] t^-k, k > 0) t^(rates[0] + powers[i]) y_i with
/// smooth y_i, where t^ramification is the distance from a boundary.
struct EndFactor {
  int count = 0;                           // of those solutions
  std::vector<std::array<Ball, 2>> rates;  // each is linear in omega; none for the factor 1
  std::vector<int> powers;
  int ramification = 1;
};

/// How one boundary's condition becomes a demand that functions be smooth.
class EndBehaviour {
 public:
  /// The first three must outlive it. Throws ComputeError if the condition cannot be put that way.
  EndBehaviour(const BoundaryAlgebra& side, const Selection& selection, const Evaluator& evaluate);

  const BoundaryAlgebra& side() const { return side_; }
  /// The kept solutions are sums of one term for each. Those that fall off faster than any power, while all
  /// others grow, need only the factor 1.
  const std::vector<EndFactor>& factors() const { return factors_; }
  /// Whether the point is an ordinary one, at which all solutions are smooth and the rows must be imposed.
  bool needs_rows() const { return needs_rows_; }
  /// Whether waves leave with no factor taken out, so that the polynomials must follow some wavelengths.
  bool has_bare_waves() const { return by_decay_ && side_.lets_waves_out(); }
  /// The angle of a ray from u = `start` on which the waves with Re omega > 0 fall off, if `sign` is 1, or
  /// those with Re omega < 0. It is 0 where no ray is needed.
  double tilt(double start, int sign) const;
  /// Why at this frequency, on such a ray, smoothness may be another demand than the condition. Null if it is
  /// the same.
  const char* doubt(Complex omega, double tilt) const;

 private:
  bool is_ordinary() const;
  /// Empty if a kept solution has no such factor.
  std::vector<EndFactor> linear_factors() const;
  /// None if they are not linear in the frequency.
  std::vector<std::array<Ball, 2>> rates_of(int branch) const;
  bool kept_alone_fall(const Kept& kept, double tilt) const;

  const BoundaryAlgebra& side_;
  const Selection& selection_;
  const Evaluator& evaluate_;
  std::vector<EndFactor> factors_;
  bool needs_rows_ = false, by_decay_ = false;
};

}  // namespace qnmasym::inline spectral
