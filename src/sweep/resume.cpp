#include "sweep/resume.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "report/rows/comparison.h"
#include "support/errors.h"

namespace qnmasym::inline sweep {

void ResumableOutput::resume(long count, const std::function<Cells(long)>& values,
                             const std::function<void(const PointRows&)>& replay) {
  constexpr size_t recomputed =
      2;  // the last may be cut short, so the one before shows how many rows are due
  std::error_code ignored;
  if (!output_.path().empty() && !std::filesystem::exists(output_.path(), ignored)) return;
  try {
    RowReader reader(output_.path(), format_);
    if (!reader.has_header()) return;
    kept_bytes_ = std::ssize(format_.header());
    for (long index = 0; auto written = reader.next(); ++index) {
      if (index >= count || !has_values(written->point, values(index)))
        refuse("its parameters are not this sweep's");
      expected_.push_back(std::move(*written));
      if (expected_.size() <= recomputed) continue;
      replay(expected_.front().point);
      kept_bytes_ += expected_.front().bytes;
      expected_.pop_front();
    }
    if (reader.has_carriage_returns())
      refuse("its lines end in CR LF; turn them back to LF, as dos2unix does");
    fragment_ = reader.fragment();
  } catch (const ForeignFile& reason) {
    refuse(reason.what());
  }
  // Whatever stopped the run may have made a point fail, so that is tried again.
  const auto failed =
      std::ranges::find_if(expected_, [](auto& w) { return w.point.status != PointStatus::ok; });
  ends_file_ = failed == expected_.end();
  if (!ends_file_) fragment_.clear();
  expected_.erase(failed, expected_.end());
  reopen_ = true;
}

void ResumableOutput::start() {
  if (!reopen_) output_.write(format_.header());
}

PointRows ResumableOutput::write(const PointRows& point, bool first_point) {
  const char* const changed = "its last rows come out differently now: the system or the options changed";
  if (!expected_.empty()) {
    WrittenPoint written = std::move(expected_.front());
    expected_.pop_front();
    const bool cut_short = written.point.rows.size() < point.rows.size();
    if (point.status != PointStatus::ok || !has_values(written.point, point.values) ||
        !is_among(written.point.rows, point.rows, format_) ||
        (cut_short && !(expected_.empty() && ends_file_))) {
      refuse(changed);
    }
    if (!cut_short) {
      kept_bytes_ += written.bytes;
      return written.point;
    }
  }
  if (std::exchange(reopen_, false)) {
    const std::string opening = format_.opening(point.values);
    if (!opening.starts_with(fragment_) && !fragment_.starts_with(opening)) refuse(changed);
    output_.continue_after(kept_bytes_);
  }
  output_.write(format_.rows(point, first_point));
  return point;
}

void ResumableOutput::finish() {
  if (!reopen_) return output_.write(format_.footer());
  if (!fragment_.empty()) refuse("it holds more rows than this sweep");
}

void ResumableOutput::refuse(const std::string& reason) const {
  const std::string& path = output_.path();
  throw InputError(fmt::format("--resume cannot complete '{}': {}", path.empty() ? "-" : path, reason));
}

}  // namespace qnmasym::inline sweep
