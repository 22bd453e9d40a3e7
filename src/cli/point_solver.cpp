#include "cli/point_solver.h"

#include <algorithm>

#include "cli/process.h"
#include "cli/request.h"

namespace qnmasym::inline cli {
namespace {

/// Whether another mode came from the same place.
bool is_shared(const std::vector<std::optional<Complex>>& origins, size_t i) {
  for (size_t j = 0; j < origins.size() && origins[i]; ++j) {
    if (j != i && origins[j] && same_zero(*origins[i], *origins[j], 0)) return true;
  }
  return false;
}

}  // namespace

PointResult PointSolver::solve(long index) {
  Solved solved;
  PointResult result;
  try {
    result = solve_or_throw(index, solved);
  } catch (const std::exception&) {
    result = PointResult::failure(current_failure());
  }
  result.rows.values = family_.values(grid_.point(index));
  solved.failed = result.rows.status == PointStatus::failed;
  history_.add(index, solved);
  return result;
}

PointResult PointSolver::solve_or_throw(long index, Solved& solved) const {
  const ModeProblem problem = family_.at(grid_.point(index));
  const std::optional<long> anchor = anchor_of(index);
  std::vector<Complex> seeds;
  if (const Solved* before = anchor ? history_.find(*anchor) : nullptr) {
    seeds = before->modes;
    for (size_t i = 0; before->moving.size() == seeds.size() && i < seeds.size() && *anchor == index - 1;
         ++i) {
      seeds[i] += before->moving[i].displacement;
    }
  }
  ModeRequest request = request_;
  if (request.near) request.near = followed_guess(index, anchor).value_or(*request.near);
  Spectrum spectrum = problem.find(request, seeds);
  if (style_ == RowStyle::text) settle_digits(problem, request.digits, spectrum.modes);
  for (const Mode& mode : spectrum.modes) solved.modes.push_back(mode.omega.to_complex());

  PointResult result{point_rows(spectrum, request.digits, style_), anchor, {}};
  if (anchor) result.origins = trace(solved.modes, index, *anchor);
  result.origins.resize(solved.modes.size());
  for (size_t i = 0; i < solved.modes.size(); ++i) {
    auto& origin = result.origins[i];
    if (!origin) continue;
    if (origin->point == index - 1)
      solved.moving.push_back({solved.modes[i], solved.modes[i] - origin->omega});
    if (spectrum.folded && origin->omega.real() < 0) origin->omega = -std::conj(origin->omega);
  }
  return result;
}

/// The nearest predecessor that did not fail: branches carry on over a few points that do.
std::optional<long> PointSolver::anchor_of(long index) const {
  std::optional<long> anchor = grid_.predecessor(index);
  for (size_t steps = 1; anchor && steps < History<Solved>::depth; ++steps) {
    if (is_solvable(*anchor)) return anchor;
    anchor = grid_.predecessor(*anchor);
  }
  return {};
}

bool PointSolver::is_solvable(long index) const {
  if (const Solved* known = history_.find(index)) return !known->failed;
  try {
    family_.at(grid_.point(index));
    return true;
  } catch (const std::runtime_error&) {
    return false;
  }
}

PointSolver::Zeros PointSolver::follow(const std::vector<Complex>& modes, long from, long to) const {
  const SweepPoint start = grid_.point(from);
  const SweepPoint end = grid_.point(to);
  return follow_zeros(modes, [&](const Rational& t) -> Corrector {
    try {
      return [problem = family_.at(between(start, end, t))](Complex guess, double reach) {
        return problem.polish(guess, reach);
      };
    } catch (const std::runtime_error&) {
      return {};
    }
  });
}

std::vector<std::optional<Origin>> PointSolver::trace(const std::vector<Complex>& modes, long index,
                                                      long anchor) const {
  const Solved* before = anchor == index - 1 ? history_.find(anchor) : nullptr;
  const auto evident = before != nullptr ? evident_origins(modes, before->moving) : std::nullopt;
  const Zeros ends = evident ? Zeros(evident->begin(), evident->end()) : follow(modes, index, anchor);
  std::vector<std::optional<Origin>> origins(modes.size());
  Zeros earlier_ends;
  for (size_t i = 0; i < modes.size(); ++i) {
    if (ends[i]) origins[i] = {anchor, *ends[i]};
    // Branches that cross exactly at the anchor are told apart one point earlier.
    const std::optional<long> earlier = is_shared(ends, i) ? anchor_of(anchor) : std::nullopt;
    if (!earlier) continue;
    if (earlier_ends.empty()) earlier_ends = follow(modes, index, *earlier);
    if (earlier_ends[i] && !is_shared(earlier_ends, i)) origins[i] = {*earlier, *earlier_ends[i]};
  }
  return origins;
}

/// --near picks a mode at the first point. This carries it here, from the anchor or else along each axis in
/// turn.
std::optional<Complex> PointSolver::followed_guess(long index, std::optional<long> anchor) const {
  const Solved* before = anchor ? history_.find(*anchor) : nullptr;
  if (before != nullptr && !before->modes.empty()) return follow(before->modes, *anchor, index).front();
  if (index == 0 || !is_solvable(0)) return {};
  const Spectrum first = family_.at(grid_.point(0)).find(request_);
  if (first.modes.empty()) return {};
  std::optional<Complex> guess = first.modes.front().omega.to_complex();
  long reached = 0;
  for (size_t axis = 0; guess && axis < grid_.names().size(); ++axis) {
    const long next = index - index % grid_.stride(axis);
    if (next != reached) guess = follow({*guess}, std::exchange(reached, next), next).front();
  }
  return guess;
}

}  // namespace qnmasym::inline cli
