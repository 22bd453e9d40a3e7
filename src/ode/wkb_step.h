#pragma once

#include "ode/slow_graph.h"
#include "ode/solutions.h"

namespace qnmasym::inline ode {

/// One long step over many wavelengths or e-foldings, for solutions that span the slow graph. Its length is
/// bound by the turning points, and its cost does not grow with the frequency.
///
/// A wave of the other kind, if one is mixed in, is what parts the solutions from that graph. A lane leaps
/// only if that difference is within the errors and stays so. It is then put back with a phase that depends
/// on the variant, so two variants differ by what the leap ignored.
template <class T>
class WkbStep {
 public:
  /// From `from` towards `to`, in the lanes that it is worth some products to, as Taylor steps would take.
  /// The first three must outlive it.
  WkbStep(LocalCoefficients<T>& coefficients, const Batch<T>& batch, const T& from, const T& to,
          const PerLane<T, double>& worths);

  /// Moves the lanes that can leap. Returns the share of the way that each has come, which may be 0.
  PerLane<T, double> operator()(Solutions<T>& solutions);
  /// Where they are then.
  const T& end() const { return end_; }

 private:
  /// The eigenvalues of the Sylvester operator, per length of the whole way.
  struct Gaps {
    double least = HUGE_VAL;    // modulus
    double growth = -HUGE_VAL;  // the largest real part
  };

  struct Lane {
    bool tries = false;
    double worth = 0;
    Gaps first{};
    double part = 1;                 // of the way asked for, on which the coefficients are known
    double share = 0;                // of that
    double error = 0, mismatch = 0;  // binary logarithms
    std::array<double, 2> gains{};   // of the last sweeps, in bits
    bool is_drowned = false;         // by rounding, which more bits would cure
  };

  /// Sets start_, top_ and weights_.
  void choose_graph(const Solutions<T>& solutions);
  /// Expands coefficients whose series is cut off, on a way so short that it ends within the degree.
  void fit_truncated_series();
  Dense<T> matrix(const T& s);
  PerLane<T, Gaps> gaps(const Graph<T>& graph, const Dense<T>& a) const;
  double work_of_a_sweep() const;
  /// Returns whether the lane needs another.
  bool judge_sweep(const SlowGraph<T>& slow, int l);
  /// Sweeps until each lane has converged or is dropped.
  void converge(SlowGraph<T>& slow);
  /// How far the terms reach the tolerance.
  double share_within_tolerance(const SlowGraph<T>& slow, int l) const;
  /// Adds to the graph at the end what may have become of the errors. Drops a lane if that is too much.
  void carry_errors(const SlowGraph<T>& slow, const T& s, Graph<T>& last);
  bool any_tries() const { return std::ranges::any_of(lanes_, &Lane::tries); }

  LocalCoefficients<T>& coefficients_;
  const Batch<T>& batch_;
  const T& from_;
  T to_;
  std::span<const T> truncated_;  // that series
  PerLane<T, Lane> lanes_;
  int degree_;
  double tolerance_, allowed_;  // binary logarithms
  Graph<T> start_;
  Dense<T> top_;  // Y1
  std::vector<Size<T>> weights_;
  T end_;
};

}  // namespace qnmasym::inline ode
