#pragma once

#include <fstream>
#include <optional>
#include <stdexcept>
#include <string>

#include "report/rows/row_format.h"

namespace qnmasym::inline sweep {

/// Says why a file is not this sweep's.
class ForeignFile : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct WrittenPoint {
  PointRows point;
  long bytes = 0;
};

/// Reads the rows that an earlier run wrote, a point at a time. Throws ForeignFile.
class RowReader {
 public:
  RowReader(const std::string& path, const RowFormat& format);

  /// Whether the file goes as far as the end of the header.
  bool has_header() const { return has_header_; }
  /// Whether its lines have come to end in CR LF, so far. Then `bytes` are not those of the file.
  bool has_carriage_returns() const { return has_carriage_returns_; }
  std::optional<WrittenPoint> next();
  /// After the last point: what follows the last whole line.
  const std::string& fragment() const { return fragment_; }

 private:
  std::string next_line();
  std::optional<WrittenPoint> next_row();

  std::ifstream file_;
  const RowFormat& format_;
  bool has_header_ = true, has_carriage_returns_ = false;
  std::optional<WrittenPoint> ahead_;
  std::string fragment_;
};

/// Whether a point's written values are those of SweepJob::values().
bool has_values(const PointRows& point, const Cells& expected);

}  // namespace qnmasym::inline sweep
