#include "modes/search/candidates.h"

#include <algorithm>

#include "numeric/quick_roots.h"
#include "spectral/chebyshev.h"
#include "support/parallel.h"

namespace qnmasym::inline modes {
namespace {

constexpr double closeness = 2e-3;  // of the frequency scale, for two eigenvalues to be the same one
constexpr double tie = 1e-4;        // of the same, for two eigenvalues to be equally near a zero

}  // namespace

Candidates::Candidates(const NumericProblem& problem, int resolution, int threads)
    : scale_(problem.layout.scale), resolutions_{(resolution + 1) / 2, resolution} {
  const FactoredSystem factored(problem.symbolic->sides, problem.selections, problem.evaluate,
                                problem.layout.length);
  obstacle_ = factored.obstacle();
  if (!obstacle_.empty()) return;
  const ChebyshevProblem chebyshev(factored, scale_);
  parallel_for(2, threads,
               [&](int job) { eigenvalues_[1 - job] = chebyshev.eigenvalues(resolutions_[1 - job]); });
}

bool Candidates::is_converged(int level, Complex omega) const {
  return distance_to(eigenvalues_[1 - level], omega) < closeness * scale_;
}

std::vector<Complex> Candidates::converged() const {
  std::vector<Complex> result = eigenvalues_[1];
  std::erase_if(result, [&](Complex omega) { return !is_converged(1, omega); });
  return result;
}

void Candidates::judge(const std::vector<Zero>& zeros, Spectrum& spectrum) const {
  if (!obstacle_.empty()) spectrum.notes.push_back("there is no spectral stage, as " + obstacle_);
  std::vector<Complex> listed, located;
  for (const Mode& mode : spectrum.modes) {
    listed.push_back(mode.omega.to_complex());
    if (spectrum.folded) listed.push_back(-std::conj(listed.back()));
  }
  for (const Zero& zero : zeros) located.push_back(zero.place.z);
  for (const int level : {0, 1}) {
    for (const Complex omega : eigenvalues_[level]) {
      const auto approximates = [&](Complex zero) {
        const double miss = std::abs(zero - omega);
        return miss < 5 * closeness * scale_ && miss <= distance_to(eigenvalues_[level], zero) + tie * scale_;
      };
      const auto omitted = [&](const Omission& omission) { return contains(omission.area, omega); };
      const bool confirmed = std::ranges::any_of(listed, approximates);
      const auto verdict = [&] {
        if (confirmed) return "confirmed";
        if (std::ranges::any_of(located, approximates)) return "a mode that was not asked for";
        if (!is_converged(level, omega)) return "moves with the resolution";
        if (std::ranges::any_of(spectrum.omissions, omitted)) return "in a part of the plane left out";
        const bool counted = spectrum.counted && contains(*spectrum.counted, omega);
        return counted ? "no zero of the determinant" : "outside the region counted";
      };
      spectrum.candidates.push_back({resolutions_[level], omega, confirmed, verdict()});
    }
  }
}

}  // namespace qnmasym::inline modes
