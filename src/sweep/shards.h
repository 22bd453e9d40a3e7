#pragma once

#include <functional>

#include "report/rows/row_format.h"
#include "sweep/job.h"
#include "sweep/plan.h"

namespace qnmasym::inline sweep {

/// The files of all the shards of a sweep, each placed by the parameters in its rows.
class ShardSet {
 public:
  /// The files may have any style that shows the same digits as the one wanted. Throws InputError for a file
  /// that is no shard of the job, and ComputeError with the shards that are missing or unfinished.
  ShardSet(const ShardFiles& files, const SweepJob& job, RowStyle wanted);

  /// Passes on every point in order, with the number of the first point of its shard.
  void read(const std::function<void(long shard_begin, PointRows point)>& receive) const;

 private:
  struct Slice {
    long begin = 0, end = 0;
    Cells first_values{};
    std::string path{};
    const RowFormat* format = nullptr;
    long written = 0;  // points
  };

  const RowFormat& format_of(const std::string& path) const;
  bool place(const std::string& path);
  bool holds(Slice& slice) const;

  const SweepJob& job_;
  std::vector<RowFormat> formats_;
  std::vector<Slice> slices_;
};

}  // namespace qnmasym::inline sweep
