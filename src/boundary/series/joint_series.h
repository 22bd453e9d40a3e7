#pragma once

#include <optional>
#include <vector>

#include "boundary/selection.h"
#include "boundary/series/series.h"

namespace qnmasym::inline boundary {

/// Powers with Y_i = u^shifts[i] W_i and dW/du = u^(rank - 1) (A0 + A1/u + ...) W, where rank is the degree
/// of the exponential parts. None if the side needs more than such a rescaling to show its rank.
std::optional<std::vector<int>> rank_revealing_shifts(const BoundaryAlgebra& side);

/// Whether JointSeries applies and beats the separate series.
bool prefers_joint_series(const BoundaryAlgebra& side, const std::vector<int>& shifts, const Kept& kept);

/// Sums the space of the kept solutions as a whole, at an irregular boundary.
///
/// Two kept solutions with close exponential parts, as for a light and a massless field, have series that are
/// useless until very far out. The space that they span has none of that trouble. It is the graph W2 = X(u)
/// W1 of the solution of a Riccati equation, by the splitting lemma, and det W1 follows from Liouville's
/// formula (Wasow, Asymptotic Expansions for Ordinary Differential Equations, section 11).
template <class T>
class JointSeries {
 public:
  JointSeries(const BoundaryAlgebra& side, const std::vector<int>& shifts,
              const std::vector<KeptPart<T>>& parts, const Evaluator& evaluate, const Batch<T>& batch);

  /// False if the leading terms of the kept solutions are dependent.
  bool is_usable() const { return !order_.empty(); }
  /// The same exterior product as the separate series give.
  SeriesSum<T> at(const SeriesPoint<T>& point);

 private:
  using Entries = std::vector<T>;  // row by row

  /// Appends the next A_m u^-m, with the components in order_.
  void extend_matrix_series();
  /// Appends X_m and the term of B = A11 + A12 X, both times u^-m.
  void extend_solution(const Dense<T>& inverse_sylvester);
  void start_solution();
  Dense<T> sylvester_operator() const;
  /// B_m += A12_0 X_m for the latest term, which is then filed.
  void complete_term(const Entries& x);
  Solutions<T> solutions_of(const Entries& graph, const T& u) const;

  const RationalSource& source_;
  const std::vector<int>& shifts_;
  const Batch<T>& batch_;
  int n_, k_, rank_;
  std::vector<T> coefficients_;
  Solutions<T> leads_;
  T exponent_sum_;
  std::vector<int> order_, place_;    // the components of W1 first, and the inverse of that
  std::vector<T> powers_;             // of 1/u
  std::vector<std::vector<T>> a_;     // the series of each entry of A
  Entries x_, b_;                     // term after term
  std::vector<Entries> x_rows_;       // X again, each row's terms together
  std::vector<int> x_lags_, b_lags_;  // offsets for the convolutions with X and B
};

}  // namespace qnmasym::inline boundary
