#pragma once

#include <optional>
#include <vector>

#include "modes/frame.h"
#include "modes/lu.h"
#include "modes/selection.h"

namespace qnmasym::inline modes {

/// Powers with Y_i = u^shifts[i] W_i and dW/du = u^(rank - 1) (A0 + A1/u + ...) W, where rank is the degree
/// of the exponential parts. None if the side needs more than such a rescaling to show its rank.
std::optional<std::vector<int>> rank_revealing_shifts(const Side& side);

/// Whether JointSeries applies and beats the separate series.
bool prefers_joint_series(const Side& side, const std::vector<int>& shifts, const Kept& kept);

/// Sums the space of the kept solutions as a whole, at an irregular boundary.
///
/// Two kept solutions with close exponential parts, as for a light and a massless field, have series that are
/// useless until very far out. The space that they span has none of that trouble. It is the graph W2 = X(u)
/// W1 of the solution of a Riccati equation, by the splitting lemma, and det W1 follows from Liouville's
/// formula.
template <class T>
class JointSeries {
 public:
  JointSeries(const Side& side, const std::vector<int>& shifts, const Kept& kept, const Evaluator& evaluate,
              const Effort& effort, const T& omega);

  /// False if the leading terms of the kept solutions are dependent.
  bool is_usable() const { return !order_.empty(); }
  /// The same exterior product as the separate series give. None if u is too small.
  std::optional<Frame<T>> at(const T& u, const T& log_u, double log_unit);

 private:
  using Dense = std::vector<T>;  // row by row
  /// Appends the next A_m u^-m, with the components in order_.
  void extend_matrix_series();
  /// Appends X_m and the term of B = A11 + A12 X, both times u^-m.
  void extend_solution(const Lu<T>& sylvester);
  void start_solution();
  Lu<T> sylvester_operator() const;
  /// B_m += A12_0 X_m for the latest term, which is then filed.
  void complete_term(const Dense& x);
  Frame<T> frame_of(const Dense& graph, const T& u) const;

  const Chart& chart_;
  const std::vector<int>& shifts_;
  Effort effort_;
  int n_, k_, rank_;
  std::vector<T> coefficients_;
  Frame<T> leads_;
  T exponent_sum_;
  std::vector<int> order_, place_;    // the components of W1 first, and the inverse of that
  std::vector<T> powers_;             // of 1/u
  std::vector<std::vector<T>> a_;     // the series of each entry of A
  Dense x_, b_;                       // term after term
  std::vector<Dense> x_rows_;         // X again, each row's terms together
  std::vector<int> x_lags_, b_lags_;  // offsets for the convolutions with X and B
};

}  // namespace qnmasym::inline modes
