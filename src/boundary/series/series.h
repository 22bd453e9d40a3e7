#pragma once

#include <vector>

#include "boundary/local_branch.h"
#include "ode/solutions.h"

namespace qnmasym::inline boundary {

/// The solutions that are kept of one branch, which may be another root in each lane.
template <class T>
struct KeptPart {
  const LocalFamily& family;
  std::vector<int> columns;
  PerLane<T, const LocalBranch*> branches{};
  const AnalyticSource* source = nullptr;  // of the remainder, if the family has one
};

/// Where the series of a boundary are summed: at the distance xi = exp(log_xi) from it.
template <class T>
struct SeriesPoint {
  T xi, log_xi;
  double log_unit;  // each solution is divided by the constant exp(log_unit exponent)
  /// Past this index the terms of a divergent series grow again.
  PerLane<T, double> most_terms;
  /// A singular point xi = p < 0, such as an inner horizon, for a series in y = xi/(xi - p); or 0.
  PerLane<T, double> neighbours{};
  /// The share of the loss to solutions that vanish faster which the path from there avoids.
  PerLane<T, double> spared{};
};

/// Solutions from their series. A lane is good if its `excess` is at most 1. Otherwise that estimates how
/// many times nearer to the boundary the point must be.
template <class T>
struct SeriesSum {
  Solutions<T> solutions;
  PerLane<T, double> excess{};
  PerLane<T, double> overreach{};  // that factor itself, where the growth of the terms shows it
};

/// At a regular boundary: the exponent of a dropped solution less that of a kept one, where its real part is
/// largest. Else 0.
struct LeadingGap {
  Complex value;
  bool takes_neighbour = false;  // whether the series can be summed in y
};

/// The excess of a series that does not reach the tolerance, and of one that overflows.
constexpr double excess_of_divergence = 1.4, excess_of_overflow = 6;

/// Sums the formal solutions of one branch in each lane, from the recurrence of formal/expansion.h:
/// (d_0 (exponent + m) + n_0) Z_m = -sum over k > 0 of (d_k (theta Z)_(m - k) + n_k Z_(m - k)).
///
/// With a large parameter nu, such as an angular number, the index of a level or the exponent of a slow wave,
/// the terms grow as those of exp(nu t) or exp(nu^2 t), and cancel unless t is tiny. Then Z = exp(sum of b_m
/// t^m/m) W is summed instead, with the b_m that keep W's part along Z_0 constant. That is Riccati's
/// equation, whose series serve up to the turning points.
///
/// Past a late resonance a series holds much of the other solution. If the two go as exp(b t) and exp(-b t),
/// one of them cancels. A fixed exponential is then taken out, which leaves neither a falling one.
///
/// A series in y reaches far beyond its neighbour (Leaver, Proc. R. Soc. A 402, 285). It obeys the same
/// recurrence, with each product by t a running sum instead of a shift. Multiplied out, that would cancel
/// near y = 1.
template <class T>
class Series {
 public:
  /// The family and the batch must outlive it.
  Series(const KeptPart<T>& part, const Evaluator& evaluate, const Batch<T>& batch);

  /// Lets the sum end before the exponents of the other kept series, as what revives there adds nothing to
  /// the exterior product.
  void disregard(const std::vector<Series>& kept);
  LeadingGap leading_gap(int l) const;
  SeriesSum<T> at(const SeriesPoint<T>& point);

  /// The term Z_m t^m that lies nearest to a resonance, for a family without logarithms. With a remainder,
  /// |t| is given, and must suit AnalyticSource::round_boundary unless the pole at `neighbour` < 0 can be cleared.
  Dense<T> resonant_term(const T& t, double neighbour = 0);

  /// The loop over the terms. It is public for the function that is compiled for each instruction set.
  QNMASYM_INLINE void add_terms();

 private:
  /// With a remainder, the lanes without a neighbour fail if another has one.
  SeriesSum<T> in_one_variable(const SeriesPoint<T>& point);
  QNMASYM_INLINE const Stencil& stencil() const { return cleared_ ? *cleared_ : family_.stencil; }
  /// The term m of every column and power of the logarithm.
  QNMASYM_INLINE void next_term(long m);
  QNMASYM_INLINE void solve_leading_pencil(T* term, const T& exponent);
  void set_initial_term(int m);
  QNMASYM_INLINE void advance(long m);
  /// Makes the earlier terms of a series in y the terms m of t^lag Z, and fills convolved_ with what theta Z
  /// holds of the last term.
  QNMASYM_INLINE void multiply_by_t(int series, long m);
  /// -log2(1 - y)
  double bits_to_rim(int l) const {
    return shares_.empty() ? 0 : -std::log2(shares_[0].to_complex(l).real());
  }
  void set_neighbours(const SeriesPoint<T>& point);
  void prepare(const T& t);
  /// Fills forcing_, or beside a neighbour cleared_ and scaled_, once the powers of t are prepared.
  void expand_remainder(const T& t);
  /// Adds to the right side, and to theta W, what the known b_j give in the term m of a series.
  QNMASYM_INLINE void convolve_rates(int series, long m);
  /// Moves the part of that term along Z_0 into b_m.
  QNMASYM_INLINE void extract_rate(int series, long m);
  PerLane<T, double> sum(const T& t, const SeriesPoint<T>& point);
  /// Keeps the terms in the range of a double.
  void rescale(long m);
  /// In the lanes that try it: the b t that the first two terms show, with the sign of the falling solution.
  T first_rate(const T& t, const PerLane<T, bool>& tries);
  /// Sums again with a fixed exponential taken out, in the lanes in which that cancels less.
  void try_fixed_rate(const T& t, const SeriesPoint<T>& point, PerLane<T, double>& excess);
  /// The work grows as a high power of the radius, and the first terms say little of the later ones.
  bool is_steep() const { return std::ssize(family_.exponential) > 3 * family_.ramification; }
  bool has_one_start() const { return family_.logs == 1 && family_.initial_count == 1; }
  bool is_plain() const { return !family_.remainder && has_one_start(); }
  /// Whether a lane fails because its terms grow, and the exponential can be taken out.
  bool calls_for_rates(const PerLane<T, double>& excess) const;
  /// The bits by which the largest term of the last sum exceeds the first.
  double growth(int l) const;
  double overreach(int l) const;

  const LocalFamily& family_;
  const AnalyticSource* source_;
  const Evaluator& evaluate_;
  const Batch<T>& batch_;
  std::vector<int> columns_;
  int size_, count_;  // count_ series: each column, and each power of the logarithm
  std::vector<T> roots_, exponents_, indicial_, tables_;
  std::vector<T> powers_, scaled_, sums_, inverse_, scratch_;
  std::vector<TermWindow<T>> windows_;
  std::vector<T*> terms_;  // the latest of each series
  // With a remainder: each row of S E T, lag after lag; where those read; and all terms of each series.
  std::vector<std::vector<T>> forcing_, history_;
  std::vector<int> forcing_offsets_;
  std::optional<Stencil> cleared_;  // of a ClearedRecurrence
  PerLane<T, bool> expanded_{};
  PerLane<T, double> neighbours_{};
  // With the exponential taken out, for each series: the b_m t^m from m = 1, and the integral of b/t.
  std::vector<std::vector<T>> rates_;
  std::vector<T> integrals_, convolved_;
  std::vector<int> rate_offsets_;
  std::optional<T> fixed_rate_;     // b t
  std::vector<T> shares_;           // 1 - y and y, if some lane has a neighbour
  PerLane<T, long> rescaled_{};     // bits
  PerLane<T, double> cancelled_{};  // bits, in the last sum
  TailBound<T> tail_;
  PerLane<T, std::vector<Complex>> gaps_;  // to the other exponents
  PerLane<T, double> last_resonance_{};
  bool has_rivals_ = false;
  PerLane<T, long> nearest_resonance_{};
};

}  // namespace qnmasym::inline boundary
