#pragma once

#include <vector>

#include "table/series_fit.h"

namespace qnmasym::inline table {

/// One term c_k q_k of a fit, and what is left after it. Sizes are in units of each row's scale.
struct TermSummary {
  Wide coefficient = 0;  // |c_k|
  Wide size_between_rows = 0;
  Wide largest_residual = 0;
  bool residual_is_spread = false;  // over all the rows alike
  bool residual_is_noise = false;   // and uncorrelated
};

/// Least squares by Forsythe's method: b_(k+1) q_(k+1) = (t - a_k) q_k - b_k q_(k-1), with a and b such that
/// the q_k, divided by the rows' scales, are orthonormal on the rows.
/// Real is Wide, or Ball for more digits.
template <class Real>
class OrthogonalFit {
 public:
  OrthogonalFit(const FitData& data, const FitChoice& choice, const std::vector<Wide>& scales);

  /// Whether the rows have distinct, finite values of t.
  bool is_usable() const { return usable_; }
  TermSummary add_term();
  /// For each list of changes to the first coefficients, the sum of those terms as a Chebyshev series.
  std::vector<ChebyshevPiece> pieces(const std::vector<std::vector<Wide>>& changes) const;

 private:
  void advance();
  void summarise_residual(TermSummary& summary) const;

  ChebyshevPiece frame_;  // all but the coefficients
  size_t rows_;
  bool usable_ = true;
  /// At the rows, and after them at the middle of each gap in the core, and at any end beyond the rows.
  std::vector<Real> t_, current_, previous_;
  std::vector<Real> residual_;
  std::vector<Real> a_, b_, c_;
};

}  // namespace qnmasym::inline table
