#include "modes/search/candidates.h"

#include <fmt/format.h>

#include <algorithm>

#include "modes/problem/symmetry.h"
#include "numeric/quick_roots.h"
#include "support/errors.h"

namespace qnmasym::inline modes {
namespace {

constexpr double closeness = 2e-3;  // of the frequency scale, for two eigenvalues to be the same one
constexpr double tie = 1e-4;        // of the same, for two eigenvalues to be equally near a zero
constexpr double settled = 1e-7;    // of the same, for an eigenvalue to contradict the count

}  // namespace

Candidates::Candidates(const Determinant& determinant, const ModeRequest& request)
    : problem_(determinant.problem()), scale_(problem_.layout.scale) {
  const Connection& connection = determinant.connection();
  const SpectralStage::Setting setting{
      {problem_.layout.match, problem_.layout.length, scale_},
      problem_.symbolic->mirrors && has_real_constants(problem_.system(), problem_.evaluate.parameters()),
      !connection.side(0).has_moving_branch_points() && !connection.side(1).has_moving_branch_points()};
  try {
    stage_.emplace(problem_.system(), problem_.symbolic->sides, problem_.selections, problem_.evaluate,
                   setting);
    int resolution = request.resolution.value_or(0);
    if (request.resolution_is_optional) resolution = stage_->affordable(resolution);
    resolutions_ = {resolution, (resolution + 1) / 2};
    eigenvalues_ = stage_->eigenvalues(resolution, request.threads);
  } catch (const ComputeError& error) {
    obstacle_ = error.what();
  }
}

const char* Candidates::doubt(Complex omega) const {
  std::vector<Polynomial> special = problem_.symbolic->singular_frequencies;
  for (const BoundaryAlgebra& side : problem_.symbolic->sides)
    special.insert(special.end(), side.degeneracies.begin(), side.degeneracies.end());
  for (const Polynomial& polynomial : special) {
    if (polynomial.degree() < 1) continue;
    for (const Ball& zero : problem_.evaluate.zeros(polynomial, Effort::double_bits)) {
      if (std::abs(zero.to_complex() - omega) < closeness * scale_) return "where the equations degenerate";
    }
  }
  return stage_ ? stage_->doubt(omega) : nullptr;
}

bool Candidates::is_converged(int level, Complex omega) const {
  return distance_to(eigenvalues_[1 - level], omega) < closeness * scale_;
}

std::vector<Complex> Candidates::converged() const {
  std::vector<Complex> result = eigenvalues_[0];
  std::erase_if(result, [&](Complex omega) { return !is_converged(0, omega); });
  return result;
}

void Candidates::judge(const std::vector<Zero>& zeros, Spectrum& spectrum) const {
  if (!obstacle_.empty()) spectrum.notes.push_back("there is no spectral stage, as " + obstacle_);
  std::vector<Complex> listed, located, degenerate, unexplained;
  for (const Mode& mode : spectrum.modes) {
    listed.push_back(mode.omega.to_complex());
    if (spectrum.folded) listed.push_back(-std::conj(listed.back()));
  }
  for (const Zero& zero : zeros) {
    located.push_back(zero.place.z);
    if (spectrum.symmetry == Symmetry::exact) located.push_back(-std::conj(zero.place.z));
  }
  located.insert(located.end(), listed.begin(), listed.end());
  for (const Mode& frequency : spectrum.degenerate) {
    degenerate.push_back(frequency.omega.to_complex());
    if (spectrum.folded) degenerate.push_back(-std::conj(degenerate.back()));
  }
  for (const int level : {1, 0}) {
    for (const Complex omega : eigenvalues_[level]) {
      const auto approximates = [&](Complex zero) {
        const double miss = std::abs(zero - omega);
        return miss < 5 * closeness * scale_ && miss <= distance_to(eigenvalues_[level], zero) + tie * scale_;
      };
      const auto omitted = [&](const Omission& omission) { return contains(omission.area, omega); };
      const bool confirmed = std::ranges::any_of(listed, approximates);
      const auto verdict = [&] {
        if (confirmed) return "confirmed";
        if (std::ranges::any_of(degenerate, approximates)) return "a degenerate frequency";
        if (std::ranges::any_of(located, approximates)) return "a mode that was not asked for";
        if (!is_converged(level, omega)) return "moves with the resolution";
        if (std::ranges::any_of(spectrum.omissions, omitted)) return "in a part of the plane left out";
        if (!spectrum.counted || !contains(*spectrum.counted, omega)) return "outside the region counted";
        if (const char* reason = doubt(omega)) return reason;
        const bool disagrees = distance_to(eigenvalues_[1 - level], omega) < settled * scale_ &&
                               distance_to(located, omega) > tie * scale_;
        if (disagrees && level == 0) unexplained.push_back(omega);
        return disagrees ? "no zero of the determinant" : "moves with the resolution";
      };
      spectrum.candidates.push_back({resolutions_[level], omega, confirmed, verdict()});
    }
  }
  for (const Complex omega : unexplained) {
    spectrum.missing.push_back(
        fmt::format("the two methods disagree: the spectral stage converges to {} = {:.7g}{:+.7g}*I, where "
                    "the count found no mode",
                    problem_.system().frequency.name(), omega.real(), omega.imag()));
  }
}

}  // namespace qnmasym::inline modes
