#pragma once

#include "sweep/modes/tracer.h"

namespace qnmasym::inline sweep {

/// Solves consecutive points of a sweep, each completely, and traces every mode back to an earlier point.
class PointSolver {
 public:
  PointSolver(const ProblemFamily& family, const Grid& grid, const ModeRequest& request,
              const RowLayout& layout, RowStyle style)
      : family_(family),
        grid_(grid),
        request_(request),
        layout_(layout),
        style_(style),
        tracer_(family, grid) {}

  /// A failure is a result too.
  PointResult solve(long index);

 private:
  PointResult solve_or_throw(long index, BranchTracer::Known& solved);
  Precedent precedent_for(long index, std::optional<long> anchor) const;
  std::optional<Spectrum> foreseen(const ModeProblem& problem, ModeRequest request, long index,
                                   std::optional<long> anchor, const Precedent& precedent) const;
  std::optional<Complex> followed_guess(const ModeProblem& problem, long index,
                                        std::optional<long> anchor) const;

  const ProblemFamily& family_;
  const Grid& grid_;
  const ModeRequest& request_;
  const RowLayout& layout_;
  RowStyle style_;
  BranchTracer tracer_;
  Precedent last_;  // of the last point that was solved
};

}  // namespace qnmasym::inline sweep
