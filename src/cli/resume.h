#pragma once

#include <functional>
#include <string>

#include "cli/output.h"
#include "report/rows.h"

namespace qnmasym::inline cli {

/// The output of a sweep, which may carry on in a file that an earlier run left unfinished.
///
/// The file's last two points are computed again, and it is touched only once they have come out the same. So
/// a file from another system or other options is refused, and a point that was cut short is completed.
class ResumableOutput {
 public:
  explicit ResumableOutput(Output& output) : output_(output) {}

  /// Reads the file, if there is one, and passes on each point that stands. `values` gives the parameters of
  /// the points 0 to count - 1. An empty one matches any. Throws InputError if the file is not this
  /// sweep's.
  void resume(const std::string& path, const RowFormat& format, long count,
              const std::function<Cells(long)>& values, const std::function<void(const PointRows&)>& replay);
  /// Whether the header is in the file already.
  bool has_header() const { return kept_bytes_ > 0; }

  void write(std::string_view text);
  /// Throws if the file holds more than was written.
  void finish() const;

 private:
  [[noreturn]] void refuse(const std::string& reason) const;

  Output& output_;
  std::string path_;
  std::string expected_;  // the file's rows that have yet to come again
  long kept_bytes_ = 0;
  bool reopen_ = false;
};

}  // namespace qnmasym::inline cli
