#pragma once

#include "cli/family.h"
#include "cli/point_result.h"
#include "modes/branches.h"

namespace qnmasym::inline cli {

/// Solves consecutive points of a sweep, each completely, and traces every mode back to an earlier point.
class PointSolver {
 public:
  PointSolver(const ProblemFamily& family, const Grid& grid, const ModeRequest& request, RowStyle style)
      : family_(family), grid_(grid), request_(request), style_(style), history_(grid) {}

  /// A failure is a result too.
  PointResult solve(long index);

 private:
  struct Solved {
    bool failed = true;
    std::vector<Complex> modes;
    std::vector<MovingZero> moving;  // those that were traced back to the point just before
  };
  using Zeros = std::vector<std::optional<Complex>>;

  PointResult solve_or_throw(long index, Solved& solved) const;
  std::optional<long> anchor_of(long index) const;
  bool is_solvable(long index) const;
  Zeros follow(const std::vector<Complex>& modes, long from, long to) const;
  std::vector<std::optional<Origin>> trace(const std::vector<Complex>& modes, long index, long anchor) const;
  std::optional<Complex> followed_guess(long index, std::optional<long> anchor) const;

  const ProblemFamily& family_;
  const Grid& grid_;
  ModeRequest request_;
  RowStyle style_;
  History<Solved> history_;
};

}  // namespace qnmasym::inline cli
