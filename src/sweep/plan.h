#pragma once

#include <optional>
#include <string>
#include <vector>

namespace qnmasym::inline sweep {

/// Slice `index` of `count`, from 1.
struct Shard {
  int index = 1, count = 1;

  long begin(long points) const { return points * (index - 1) / count; }
  long end(long points) const { return points * index / count; }
};

/// The files of a sweep that ran in `count` shards, in any order.
struct ShardFiles {
  int count = 1;
  std::vector<std::string> paths;
};

/// Which points to run, and how.
struct SweepPlan {
  int jobs = 1;
  Shard shard;
  bool resume = false;             // complete the output's file
  std::optional<ShardFiles> join;  // take the points from these, and compute none
};

}  // namespace qnmasym::inline sweep
