#pragma once

#include <array>
#include <vector>

#include "spectral/patches.h"

namespace qnmasym::inline spectral {

/// The spectral method on a whole problem. Where waves leave through an irregular point, one ray gives the
/// eigenvalues right of the imaginary axis, and another those left of it.
class SpectralStage {
 public:
  struct Setting {
    Patchwork::Units units;
    bool mirrors = false;  // whether omega -> -conj(omega) takes the equations to their conjugates
    bool may_tilt = true;  // false if a ray could sweep over a branch point that moves with the frequency
  };

  /// All but the setting must outlive it. Throws ComputeError if the method does not apply.
  SpectralStage(const System& whole, const std::vector<BoundaryAlgebra>& sides,
                const std::vector<Selection>& selections, const Evaluator& evaluate, const Setting& setting);
  SpectralStage(const SpectralStage&) = delete;
  SpectralStage& operator=(const SpectralStage&) = delete;
  ~SpectralStage() = default;

  /// The resolution, or a lower one if several patches would make the QR algorithm take many seconds.
  int affordable(int resolution) const;
  /// The finite ones at the resolution and at half of it, least damped first. Throws as chebyshev_pencil
  /// does.
  std::array<std::vector<Complex>, 2> eigenvalues(int resolution, int threads) const;
  /// Why an eigenvalue need be no mode, even if it converges; null if it must be one.
  const char* doubt(Complex omega) const;

 private:
  std::array<EndBehaviour, 2> ends_;
  double scale_;
  std::vector<Patchwork> rays_;  // the right one first; the left one is not needed for a mirror image
  bool is_tilted_;
};

}  // namespace qnmasym::inline spectral
