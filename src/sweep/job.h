#pragma once

#include <functional>

#include "sweep/point_result.h"

namespace qnmasym::inline sweep {

/// What a command computes at each of a numbered list of points. run_sweep() does the rest: the workers, the
/// shards and their joining, resuming, the progress line and the formats.
class SweepJob {
 public:
  SweepJob() = default;
  SweepJob(const SweepJob&) = delete;
  SweepJob& operator=(const SweepJob&) = delete;
  virtual ~SweepJob() = default;

  virtual long size() const = 0;
  /// The points go to workers in blocks that start at multiples of this. It must not depend on the plan.
  virtual long block_size() const = 0;
  virtual const RowLayout& layout() const = 0;
  /// The values that name a point, as far as they are known without work. An empty one stands for any.
  virtual Cells values(long index) const = 0;

  /// In a worker: emits a result for each point of [begin, end), which lie in one block. A failure is a
  /// result too. `restarted` says that the point before killed its worker.
  virtual void solve(long begin, long end, bool restarted,
                     const std::function<void(const PointResult&)>& emit) const = 0;

  // The rest run in the calling process, for the points in order.

  /// Adds to a worker's rows what depends on all the points before, such as labels.
  virtual void complete(PointResult& /*result*/) const {}
  /// The same for the rows of a shard that began at `shard_begin`, and so knew nothing of the points before.
  virtual void rejoin(long /*index*/, long /*shard_begin*/, PointRows& /*point*/) {}
  /// Is told of each point of the output, whether it was computed or read.
  virtual void record(long /*index*/, const PointRows& /*point*/) {}
  /// Whether a point has more rows than these, as at the end of a file that was cut short.
  virtual bool has_more_rows(long /*index*/, const PointRows& /*point*/) const { return false; }
  /// Whether a quick check shows rows to be those of another problem.
  virtual bool disowns(long /*index*/, const PointRows& /*point*/) const { return false; }
};

}  // namespace qnmasym::inline sweep
