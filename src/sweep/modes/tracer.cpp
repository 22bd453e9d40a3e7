#include "sweep/modes/tracer.h"

#include "algebra/function/atom.h"

namespace qnmasym::inline sweep {
namespace {

/// Whether another mode came from the same place.
bool is_shared(const std::vector<std::optional<Complex>>& origins, size_t i) {
  for (size_t j = 0; j < origins.size() && origins[i]; ++j) {
    if (j != i && origins[j] && same_zero(*origins[i], *origins[j], 0)) return true;
  }
  return false;
}

MovingZero motion(const BranchTracer::Known* before, Complex origin, Complex mode) {
  MovingZero now{mode, mode - origin};
  if (before == nullptr) return now;
  for (const MovingZero& earlier : before->moving) {
    if (same_zero(earlier.position, origin, 0)) now.bend = now.displacement - earlier.displacement;
  }
  return now;
}

}  // namespace

std::optional<long> BranchTracer::anchor_of(long index) const {
  std::optional<long> anchor = grid_.predecessor(index);
  for (size_t steps = 1; anchor && steps < History<Known>::depth; ++steps) {
    if (is_solvable(*anchor)) return anchor;
    anchor = grid_.predecessor(*anchor);
  }
  return {};
}

bool BranchTracer::is_solvable(long index) const {
  if (const Known* known = history_.find(index)) return !known->failed;
  try {
    const AtomScope atoms;
    family_.at(grid_.point(index));
    return true;
  } catch (const std::runtime_error&) {
    return false;
  }
}

BranchTracer::Zeros BranchTracer::follow(const std::vector<Complex>& modes, long from, long to) const {
  const SweepPoint start = grid_.point(from);
  const SweepPoint end = grid_.point(to);
  // Only the latest corrector is used, so each problem gives up its atoms to the next.
  std::optional<AtomScope> atoms;
  std::optional<ModeProblem> problem;
  return follow_zeros(modes, [&](const Rational& t) -> Corrector {
    try {
      problem.reset();
      atoms.emplace();
      const ModeProblem& latest = problem.emplace(family_.at(between(start, end, t)));
      return [&latest](Complex guess, double reach) { return latest.polish(guess, reach); };
    } catch (const std::runtime_error&) {
      return {};
    }
  });
}

std::vector<std::optional<Origin>> BranchTracer::origins(const std::vector<Complex>& modes, long index,
                                                         long anchor) const {
  const Known* before = anchor == index - 1 ? history_.find(anchor) : nullptr;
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

Lineage BranchTracer::trace(long index, std::optional<long> anchor, bool folded,
                            std::optional<Complex> source, Known& point) const {
  Lineage lineage{anchor, {}};
  if (anchor && source) lineage.origins = {Origin{*anchor, *source}};
  if (anchor && !source) lineage.origins = origins(point.modes, index, *anchor);
  for (size_t i = 0; i < lineage.origins.size(); ++i) {
    auto& origin = lineage.origins[i];
    if (!origin) continue;
    if (origin->point == index - 1)
      point.moving.push_back(motion(history_.find(index - 1), origin->omega, point.modes[i]));
    if (folded && origin->omega.real() < 0) origin->omega = -std::conj(origin->omega);
  }
  return lineage;
}

}  // namespace qnmasym::inline sweep
