#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "modes/determinant/determinant.h"
#include "modes/spectrum.h"
#include "roots/locate.h"
#include "spectral/stage.h"

namespace qnmasym::inline modes {

/// The eigenvalues of the spectral stage at two resolutions. They propose modes and check the count, and
/// never confirm a mode.
class Candidates {
 public:
  Candidates(const Determinant& determinant, const ModeRequest& request);

  /// Those on which the resolutions agree, least damped first.
  std::vector<Complex> converged() const;
  /// Adds the eigenvalues to a spectrum, each with what became of it. `zeros` are all that were located.
  /// One that converges in the counted region, and that nothing explains, is noted as missing.
  void judge(const std::vector<Zero>& zeros, Spectrum& spectrum) const;

 private:
  bool is_converged(int level, Complex omega) const;
  /// As SpectralStage::doubt, and for the frequencies that the rows were multiplied by.
  const char* doubt(Complex omega) const;

  const NumericProblem& problem_;
  double scale_;
  std::array<int, 2> resolutions_{};  // the higher one first
  std::optional<SpectralStage> stage_;
  std::array<std::vector<Complex>, 2> eigenvalues_;
  std::string obstacle_;
};

}  // namespace qnmasym::inline modes
