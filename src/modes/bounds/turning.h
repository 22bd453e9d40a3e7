#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "boundary/boundary_algebra.h"

namespace qnmasym::inline modes {

/// A frame reaches this many times as far as the turning frequencies, which checks them as a bound.
constexpr double frame_margin = 3;

/// The local dispersion relation det(M(r, omega) - tr M/n - I k) = 0, which for a Schroedinger equation reads
/// omega^2 = V(r) + k^2. Its largest root is the frequency above which every wave with the number k passes r.
///
/// A gauge that holds the frequency adds higher powers of it to that relation, and moves the root at will.
/// The scalar equation for one combination of the unknowns has the true wave numbers in any gauge, so its
/// characteristic polynomial stands in if that has a lower power of the frequency, or a far lower root.
class TurningFrequencies {
 public:
  /// All must outlive it. The side has every segment.
  TurningFrequencies(const BoundaryAlgebra& side, const Evaluator& evaluate, const Arguments& usual);

  /// 0 if the relation does not hold the frequency.
  double operator()(double r, double wave_number);
  /// One of those, or less if the scalar equation shows that the gauge has raised it far.
  double cross_checked(double frequency, double r, double wave_number);
  /// The factor by which those may be too low, as the scalar equation shows.
  double doubt() const { return doubt_; }
  /// Whether the scalar equation and the matrix disagree.
  bool is_disputed() const { return is_disputed_; }
  /// The logarithm of the matrix's relation over k^n, far under a frequency. Its phase tells a well from a
  /// barrier.
  Complex log_under(double frequency, double r, double wave_number);
  /// Its phase far above the last turning frequency, if a gauge may have turned both; else 0.
  double gauge_phase() const {
    return relation_ == Relation::of_matrix && gauge_may_hold_frequency() ? top_phase_ : 0;
  }
  bool gauge_may_hold_frequency() const { return gauge_may_hold_frequency_; }
  /// How fast the solutions at zero frequency vary with log u, at each of some values of r.
  std::vector<double> static_rates(const std::vector<double>& radii);
  /// In r, of all segments.
  const std::vector<Complex>& poles() const { return poles_; }
  const std::vector<double>& breaks() const { return breaks_; }

 private:
  /// The logarithms of the determinant on a ladder of frequencies round 2^octave.
  using Ladder = std::array<Complex, lane_count>;
  enum class Relation : std::uint8_t { of_matrix, of_scalar };
  template <class T>
  Ladder ladder(Relation relation, double r, double wave_number, int octave);
  /// Its first rungs.
  template <class T>
  PerLane<T, Complex> rungs(Relation relation, double r, double wave_number, int octave);
  double root_of(Relation relation, double r, double wave_number);
  size_t segment_of(double r) const;

  const BoundaryAlgebra& side_;
  const Evaluator& evaluate_;
  const Arguments& usual_;
  double origin_;
  bool gauge_may_hold_frequency_;
  std::vector<Complex> poles_;
  std::vector<double> breaks_;
  std::optional<int> octave_;  // of the last turning frequency
  bool is_flat_ = false, is_disputed_ = false;
  double doubt_ = 1, top_phase_ = 0, top_power_ = 0;
  std::optional<Relation> relation_;  // chosen at the first point
  template <class T>
  using Bound = std::map<std::pair<size_t, int>, std::unique_ptr<LocalCoefficients<T>>>;
  std::tuple<Bound<DoubleLanes>, Bound<DoubleDoubleLanes>, Bound<MultiDoubleLanes>> bound_;
};

}  // namespace qnmasym::inline modes
