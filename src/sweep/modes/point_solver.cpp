#include "sweep/modes/point_solver.h"

#include <utility>

#include "algebra/function/atom.h"
#include "report/modes/mode_rows.h"
#include "support/failure.h"

namespace qnmasym::inline sweep {

PointResult PointSolver::solve(long index) {
  BranchTracer::Known solved;
  PointResult result;
  try {
    result = solve_or_throw(index, solved);
  } catch (const std::exception&) {
    result = PointResult::failure(current_failure());
  }
  result.point.values = family_.values(grid_.point(index));
  solved.failed = result.point.status == PointStatus::failed;
  tracer_.remember(index, solved);
  return result;
}

Precedent PointSolver::precedent_for(long index, std::optional<long> anchor) const {
  constexpr double doubt = 4;  // of a prediction, in its last correction
  const auto* before = tracer_.find(anchor);
  if (before == nullptr) return {};
  Precedent precedent = anchor == index - 1 ? last_ : Precedent();
  const bool extrapolate = before->moving.size() == before->modes.size() && anchor == index - 1;
  precedent.seeds.clear();
  for (size_t i = 0; i < before->modes.size(); ++i) {
    if (!extrapolate) {
      precedent.seeds.push_back({before->modes[i]});
      continue;
    }
    const MovingZero& mode = before->moving[i];
    precedent.seeds.push_back(
        {mode.next(), doubt * std::abs(mode.bend == 0.0 ? mode.displacement : mode.bend)});
  }
  return precedent;
}

PointResult PointSolver::solve_or_throw(long index, BranchTracer::Known& solved) {
  const AtomScope atoms;
  const ModeProblem problem = family_.at(grid_.point(index));
  const std::optional<long> anchor = tracer_.anchor_of(index);
  const Precedent precedent = precedent_for(index, anchor);
  ModeRequest request = request_;
  if (request.trace) {
    // The lines of several workers mix, so each names its point.
    request.trace = [&, place = grid_.describe(index) + ": "](const std::string& step) {
      request_.trace(place + step);
    };
  }
  std::optional<Spectrum> found =
      request.near ? foreseen(problem, request, index, anchor, precedent) : std::nullopt;
  bool is_followed = found.has_value();
  if (!found) {
    const std::optional<Complex> guess = request.near ? followed_guess(problem, index, anchor) : std::nullopt;
    if (guess) request.near = guess;
    found = problem.find(request, precedent);
    is_followed =
        guess && found->modes.size() == 1 && same_zero(*guess, found->modes[0].omega.to_complex(), 0);
  }
  Spectrum& spectrum = *found;
  last_ = std::move(spectrum.precedent);
  if (!has_guard_digits(style_)) settle_digits(problem, request, spectrum.modes);
  family_.add_quantities(grid_.point(index), problem,
                         digits_to_compute(request.digits, request.digits_are_optional, style_), spectrum);
  for (const Mode& mode : spectrum.modes) solved.modes.push_back(mode.omega.to_complex());
  std::optional<Complex> source;
  if (is_followed && !precedent.seeds.empty()) source = tracer_.find(anchor)->modes[0];
  return {point_rows(spectrum, layout_, style_),
          tracer_.trace(index, anchor, spectrum.folded, source, solved)};
}

/// The search near where a mode that moves steadily is expected, if it finds that mode.
std::optional<Spectrum> PointSolver::foreseen(const ModeProblem& problem, ModeRequest request, long index,
                                              std::optional<long> anchor, const Precedent& precedent) const {
  constexpr double steady = 1.0 / 8;  // the bend, over the displacement
  const auto* before = anchor == index - 1 ? tracer_.find(anchor) : nullptr;
  if (before == nullptr || before->moving.size() != 1) return {};
  const MovingZero& mode = before->moving[0];
  if (!(std::abs(mode.bend) < steady * std::abs(mode.displacement))) return {};
  request.near = mode.next();
  Spectrum spectrum = problem.find(request, precedent);
  if (spectrum.modes.size() != 1 || !evident_origins({spectrum.modes[0].omega.to_complex()}, before->moving))
    return {};
  return spectrum;
}

/// --near picks a mode at the first point. This carries it here, from the anchor or else along each axis in
/// turn.
std::optional<Complex> PointSolver::followed_guess(const ModeProblem& problem, long index,
                                                   std::optional<long> anchor) const {
  const auto* before = tracer_.find(anchor);
  if (before != nullptr && anchor == index - 1 && before->moving.size() == 1) {
    const MovingZero& mode = before->moving[0];
    const std::optional<Complex> zero =
        problem.polish(mode.next(), std::abs(mode.displacement) + 1e-5 * std::abs(mode.position));
    if (zero && evident_origins({*zero}, before->moving)) return zero;
  }
  if (before != nullptr && !before->modes.empty())
    return tracer_.follow(before->modes, *anchor, index).front();
  if (index == 0 || !tracer_.is_solvable(0)) return {};
  const Spectrum first = family_.at(grid_.point(0)).find(request_);
  if (first.modes.empty()) return {};
  std::optional<Complex> guess = first.modes.front().omega.to_complex();
  long reached = 0;
  for (size_t axis = 0; guess && axis < grid_.names().size(); ++axis) {
    const long next = index - index % grid_.stride(axis);
    if (next != reached) guess = tracer_.follow({*guess}, std::exchange(reached, next), next).front();
  }
  return guess;
}

}  // namespace qnmasym::inline sweep
