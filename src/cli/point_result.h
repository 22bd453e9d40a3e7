#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/rows.h"

namespace qnmasym::inline cli {

/// Where a mode was at an earlier point of the sweep.
struct Origin {
  long point = 0;
  Complex omega;
};

/// What a worker finds at a point. The caller adds the branch labels.
struct PointResult {
  PointRows rows;
  std::optional<long> anchor;                  // the earlier point whose branches this one continues
  std::vector<std::optional<Origin>> origins;  // one for each mode

  static PointResult failure(const std::string& cause);
  /// As one line, for the pipe from a worker.
  std::string encoded() const;
  static PointResult decoded(const std::string& line);
};

}  // namespace qnmasym::inline cli
