#pragma once

#include <deque>
#include <functional>
#include <string>

#include "support/output.h"
#include "sweep/row_reader.h"

namespace qnmasym::inline sweep {

/// The output of a sweep, which may carry on in a file that an earlier run left unfinished.
///
/// The file's last two points are computed again, and it is touched only once they have come out the same
/// within their errors. So a file from another system or other options is refused, one from another version
/// of the solver is not, and a point that was cut short is completed. Refusals are InputErrors.
class ResumableOutput {
 public:
  ResumableOutput(Output& output, const RowFormat& format) : output_(output), format_(format) {}

  /// Reads the output's file, if there is one, and passes on each point that stands. `values` gives those of
  /// the points 0 to count - 1.
  void resume(long count, const std::function<Cells(long)>& values,
              const std::function<void(const PointRows&)>& replay);

  void start();
  /// Returns the point as the file then has it.
  PointRows write(const PointRows& point, bool first_point);
  void finish();

 private:
  [[noreturn]] void refuse(const std::string& reason) const;

  Output& output_;
  const RowFormat& format_;
  std::deque<WrittenPoint> expected_;  // the file's points that have yet to come again
  bool ends_file_ = true;              // whether no row follows them, so that the last may be cut short
  std::string fragment_;               // of a row after them
  long kept_bytes_ = 0;
  bool reopen_ = false;
};

}  // namespace qnmasym::inline sweep
