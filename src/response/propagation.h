#pragma once

#include <array>
#include <span>

#include "modes/bounds/local_waves.h"
#include "response/leg.h"

namespace qnmasym::inline response {

/// What the equations alone say of a signal in time.
class Propagation {
 public:
  /// The problem must outlive it.
  explicit Propagation(const FreeProblem& free);

  /// A rate that no solution outgrows, and at least `floor`. Throws ComputeError if none is found.
  double growth_rate(double floor, int threads);
  /// Where gain acts on all frequencies alike, no bound ends the growing modes. This raises a rate to cover
  /// them as far as |Re omega| = `frequency`.
  double growth_rate_up_to(double frequency, double rate, int threads);
  /// No signal from outside it reaches r within that time. An end may be infinite.
  std::array<double, 2> domain_of_dependence(double r, double time);
  /// A real frequency past which every wave is shorter than the details where they lie.
  double bandwidth(std::span<const Detail> details);

 private:
  double fastest_growth(const Rectangle& window, int threads) const;
  /// Those of the local solutions, by r.
  std::vector<Complex> rates(double r, Complex omega);
  double distance_to_singular_point(double r) const;
  /// 1/speed of the fastest front; about 0 if there is no limit to it.
  double slowness(double r);
  double farthest_source(double r, double time, int direction);

  const FreeProblem& free_;
  const Layout& layout_;
  LocalWaves waves_;
  std::array<double, 2> ends_{};   // rising
  double width_ = 0, height_ = 0;  // of the region searched for growing modes
};

}  // namespace qnmasym::inline response
