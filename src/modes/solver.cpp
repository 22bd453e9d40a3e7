#include "modes/solver.h"

#include <algorithm>

#include "modes/boundary_report.h"
#include "modes/candidates.h"
#include "modes/listing.h"
#include "modes/profile.h"
#include "modes/search.h"
#include "support/errors.h"

namespace qnmasym::inline modes {
namespace {

Valuation valuation(const ParameterValues& values) {
  Valuation result;
  for (const auto& [name, value] : values) result.set(Symbol(name), value);
  return result;
}

/// The candidates worth trying for a request.
std::vector<Complex> promising(std::vector<Complex> guesses, const ModeRequest& request, double scale) {
  std::erase_if(guesses, [&](Complex omega) {
    if (request.window) return !contains(*request.window, omega);
    return request.near || omega.real() < 0.01 * scale;
  });
  if (!request.window)
    guesses.resize(std::min<size_t>(guesses.size(), request.count.value_or(Search::default_count)));
  return guesses;
}

}  // namespace

/// The parts after the first are built when they are first needed.
struct ModeProblem::State {
  Problem problem;
  std::optional<Determinant> built;
  std::vector<BoundaryReport> reports;

  State(std::shared_ptr<const Model> model, const ParameterValues& values)
      : problem(std::move(model), valuation(values)) {}
  const Determinant& determinant() { return built ? *built : built.emplace(problem); }
};

ModeProblem::ModeProblem(std::shared_ptr<const Model> model, const ParameterValues& values)
    : state_(std::make_shared<State>(std::move(model), values)) {}

const std::vector<BoundaryReport>& ModeProblem::boundaries() const {
  if (state_->reports.empty())
    state_->reports = {describe_boundary(state_->problem, 0), describe_boundary(state_->problem, 1)};
  return state_->reports;
}

Spectrum ModeProblem::find(const ModeRequest& request, const std::vector<Complex>& seeds) const {
  const Determinant& determinant = state_->determinant();
  Search search(determinant, request);
  std::optional<Candidates> candidates;
  if (request.resolution) {
    candidates.emplace(state_->problem, *request.resolution, request.threads);
    search.seed(promising(candidates->converged(), request, determinant.scale()), 0.02 * determinant.scale());
  } else {
    search.seed(seeds, 0.05 * determinant.scale());
  }
  Spectrum spectrum = search.run();
  if (candidates) candidates->judge(search.zeros(), spectrum);
  return spectrum;
}

std::optional<Complex> ModeProblem::polish(Complex guess, double reach) const {
  const std::optional<Zero> zero = qnmasym::polish(state_->determinant(), {}, {guess, reach});
  return zero ? std::optional(zero->omega) : std::nullopt;
}

Mode ModeProblem::sharpened(const Mode& mode, int digits) const {
  try {
    const std::vector<Mode> finer = refined_again(state_->determinant(), mode, digits);
    const Precision precision(2 * bits_for(digits));
    const bool same = finer.size() == 1 && (finer[0].omega - mode.omega).size() <= 2 * mode.error;
    if (!same || finer[0].error >= mode.error) return mode;
    Mode result = finer[0];
    settle(result, mode.omega.real().is_zero());
    return result;
  } catch (const ComputeError&) {
    return mode;
  }
}

Profile ModeProblem::profile(const Mode& mode, int points) const {
  return radial_profile(state_->determinant(), mode, points);
}

ModeSolver::ModeSolver(const System& system) : model_(std::make_shared<const Model>(system)) {}

bool ModeSolver::holds_at(const ParameterValues& values) const {
  try {
    return model_->holds_at(Evaluator(valuation(values)));
  } catch (const InputError&) {
    return false;  // a division by zero
  }
}

}  // namespace qnmasym::inline modes
