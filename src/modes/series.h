#pragma once

#include <optional>
#include <vector>

#include "modes/frame.h"
#include "modes/local_branch.h"

namespace qnmasym::inline modes {

/// Sums the formal solutions of one branch, at one frequency. A divergent series is summed only where its
/// terms fall under the tolerance before they grow again.
template <class T>
class Series {
 public:
  Series(const LocalFamily& family, const Branch& branch, std::vector<int> columns, const Evaluator& evaluate,
         const Effort& effort, const T& omega);

  /// The solutions at xi = exp(log_xi), each divided by the constant unit^exponent, where unit =
  /// exp(log_unit). None if xi is too large.
  std::optional<Frame<T>> at(const T& xi, const T& log_xi, double log_unit);

 private:
  /// The term m of every column and power of the logarithm.
  void next_term(long m);
  void set_initial_term(int m, const T& t_power);
  void solve_leading_pencil(T* term, const T& exponent) const;
  /// Whether the terms got small enough without losing too many bits.
  bool sum(const T& t);
  T* term_of(int series) { return &history_[(series * window_ + cursor_) * 2 * size_]; }

  const LocalFamily& family_;
  std::vector<int> columns_;
  Effort effort_;
  int size_, count_, window_, cursor_ = 0;  // count_ series: each column, and each power of the logarithm
  T gamma_;
  std::vector<T> exponents_, indicial_, tables_;
  std::vector<T> scaled_, history_, sums_, inverse_;
  mutable std::vector<T> scratch_;
  double last_resonance_ = 0;
};

}  // namespace qnmasym::inline modes
