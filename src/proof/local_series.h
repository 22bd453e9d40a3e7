#pragma once

#include <optional>
#include <vector>

#include "proof/taylor_model.h"

namespace qnmasym::inline proof {

/// For 0 < u <= 1:  u dF_i/du = d_i(u) F_i + factor_i/q_i(u) sum over k of n_ik(u) F_k.
///
/// d_i is a polynomial in 1/u without a constant term. Among the components with d_i = 0, n(0) is upper
/// triangular, and its column is zero for the solution that is asked for.
struct SeriesRow {
  ModelPolynomial q;
  std::vector<ModelPolynomial> n;
  ModelPolynomial d = {};  // the coefficients of 1/u, 1/u^2, ...
  std::optional<TaylorModel> factor = {};
};
using SeriesEquation = std::vector<SeriesRow>;

/// Encloses F(1) for a solution whose expansion at u = 0 is the formal power series that starts with the unit
/// vector `column`. The series may diverge. The solution is analytic in the frequency, and is the only one
/// but for multiples of those that are exponentially smaller.
///
/// The sum stops once its terms are 2^-bits of the largest, which sets the width and not the truth of the
/// enclosure. Nothing, if that takes more than `most_terms` or no bound follows.
std::optional<std::vector<TaylorModel>> series_solution(const SeriesEquation& equation, size_t column,
                                                        long bits, int most_terms);

}  // namespace qnmasym::inline proof
