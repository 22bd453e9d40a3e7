#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "boundary/boundary_algebra.h"

namespace qnmasym::inline modes {

/// The local dispersion relation det(M(r, omega) - tr M/n - I k) = 0, which for a Schroedinger equation reads
/// omega^2 = V(r) + k^2. Its largest root is the frequency above which every wave with the number k passes r.
class TurningFrequencies {
 public:
  struct Turning {
    double frequency = 0;  // 0 if the relation does not hold the frequency
    double phase = 0;      // of the determinant at small frequencies, which tells a well from a barrier
  };

  /// All must outlive it. The side has every segment.
  TurningFrequencies(const BoundaryAlgebra& side, const Evaluator& evaluate, const Arguments& usual);

  Turning operator()(double r, double wave_number);
  /// How fast the solutions at zero frequency vary with log u, at each of some values of r.
  std::vector<double> static_rates(const std::vector<double>& radii);
  /// In r, of all segments.
  const std::vector<Complex>& poles() const { return poles_; }
  const std::vector<double>& breaks() const { return breaks_; }

 private:
  /// The logarithms of the determinant on a ladder of frequencies round 2^octave.
  using Ladder = std::array<Complex, lane_count>;
  template <class T>
  Ladder ladder(double r, double wave_number, int octave);
  size_t segment_of(double r) const;

  const BoundaryAlgebra& side_;
  const Evaluator& evaluate_;
  const Arguments& usual_;
  double origin_;
  std::vector<Complex> poles_;
  std::vector<double> breaks_;
  std::optional<int> octave_;  // of the last turning frequency
  bool is_flat_ = false;
  template <class T>
  using Bound = std::map<std::pair<size_t, int>, std::unique_ptr<LocalCoefficients<T>>>;
  std::tuple<Bound<DoubleLanes>, Bound<DoubleDoubleLanes>> bound_;
};

}  // namespace qnmasym::inline modes
