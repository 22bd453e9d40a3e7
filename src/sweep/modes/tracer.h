#pragma once

#include "roots/tracking.h"
#include "sweep/modes/family.h"
#include "sweep/point_result.h"

namespace qnmasym::inline sweep {

/// Traces the modes at consecutive points of a sweep back to earlier points.
class BranchTracer {
 public:
  struct Known {
    bool failed = true;
    std::vector<Complex> modes;
    std::vector<MovingZero> moving;  // those that were traced back to the point just before
  };
  using Zeros = std::vector<std::optional<Complex>>;

  BranchTracer(const ProblemFamily& family, const Grid& grid)
      : family_(family), grid_(grid), history_(grid) {}

  /// The nearest predecessor that did not fail: branches carry on over a few points that do.
  std::optional<long> anchor_of(long index) const;
  bool is_solvable(long index) const;
  Zeros follow(const std::vector<Complex>& modes, long from, long to) const;
  /// Where the point's modes came from; this fills in its `moving` too. In a list that is `folded`, an origin
  /// with Re omega < 0 is given as its mirror image. `source` is the mode of the anchor, if the only one here
  /// was followed from it.
  Lineage trace(long index, std::optional<long> anchor, bool folded, std::optional<Complex> source,
                Known& point) const;

  void remember(long index, const Known& point) { history_.add(index, point); }
  const Known* find(std::optional<long> index) const { return index ? history_.find(*index) : nullptr; }

 private:
  std::vector<std::optional<Origin>> origins(const std::vector<Complex>& modes, long index,
                                             long anchor) const;

  const ProblemFamily& family_;
  const Grid& grid_;
  History<Known> history_;
};

}  // namespace qnmasym::inline sweep
