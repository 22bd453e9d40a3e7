#pragma once

#include <vector>

#include "boundary/local_branch.h"
#include "boundary/series/remainder.h"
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
/// It chooses among the forms of forms.h.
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
  /// |t| is given, and must suit AnalyticSource::round_boundary unless the pole at `neighbour` < 0 can be
  /// cleared.
  Dense<T> resonant_term(const T& t, double neighbour = 0);

  /// The loop over the terms. It is public for the function that is compiled for each instruction set.
  QNMASYM_INLINE void add_terms();

 private:
  /// With a remainder, the lanes without a neighbour fail if another has one.
  SeriesSum<T> in_one_variable(const SeriesPoint<T>& point);
  template <template <class> class Form>
  QNMASYM_INLINE bool is() const {
    return std::holds_alternative<Form<T>>(form_);
  }
  QNMASYM_INLINE const Stencil& stencil() const { return cleared_ ? cleared_->stencil : family_.stencil; }
  /// The term m of every column and power of the logarithm.
  QNMASYM_INLINE void next_term(long m);
  QNMASYM_INLINE void solve_leading_pencil(T* term, const T& exponent);
  void set_initial_term(int m);
  QNMASYM_INLINE void advance(long m);
  double bits_to_rim(int l) const {
    return is<MoebiusVariable>() ? std::get<MoebiusVariable<T>>(form_).bits_to_rim(l) : 0;
  }
  /// That for the first sum at a point.
  void choose_form(const SeriesPoint<T>& point);
  void prepare(const T& t);
  /// Fills forcing_, or beside a neighbour cleared_.
  void expand_remainder(const T& t);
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
  std::vector<T> added_;   // as in OpenTerm
  std::vector<std::vector<T>> history_;
  SeriesForm<T> form_;
  std::optional<Forcing<T>> forcing_;
  std::optional<ClearedRecurrence<T>> cleared_;
  PerLane<T, double> neighbours_{};
  PerLane<T, long> rescaled_{};     // bits
  PerLane<T, double> cancelled_{};  // bits, in the last sum
  TailBound<T> tail_;
  PerLane<T, std::vector<Complex>> gaps_;  // to the other exponents
  PerLane<T, double> last_resonance_{};    // that the sum must pass
  bool has_rivals_ = false;
  PerLane<T, long> nearest_resonance_{};
};

}  // namespace qnmasym::inline boundary
