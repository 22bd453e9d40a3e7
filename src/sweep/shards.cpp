#include "sweep/shards.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>
#include <set>

#include "support/errors.h"
#include "sweep/row_reader.h"

namespace qnmasym::inline sweep {

ShardSet::ShardSet(const ShardFiles& files, const SweepJob& job, RowStyle wanted) : job_(job) {
  for (const RowStyle style : {RowStyle::text, RowStyle::csv, RowStyle::json, RowStyle::jsonl}) {
    if (has_guard_digits(style) == has_guard_digits(wanted)) formats_.emplace_back(style, job.layout());
  }
  for (Shard shard{1, files.count}; shard.index <= files.count; ++shard.index) {
    Slice& slice = slices_.emplace_back(Slice{shard.begin(job.size()), shard.end(job.size())});
    if (slice.begin < slice.end) slice.first_values = job.values(slice.begin);
  }
  Cells without_rows;
  for (const std::string& path : files.paths) {
    try {
      if (!place(path)) without_rows.push_back("'" + path + "'");
    } catch (const ForeignFile& reason) {
      throw InputError(fmt::format("--join cannot use '{}': {}", path, reason.what()));
    }
  }
  Cells lacks;
  for (size_t i = 0; i < slices_.size(); ++i) {
    const Slice& slice = slices_[i];
    if (slice.written == slice.end - slice.begin) continue;
    const std::string state = slice.path.empty()
                                  ? "missing"
                                  : fmt::format("unfinished: '{}' has {} of its {} points", slice.path,
                                                slice.written, slice.end - slice.begin);
    lacks.push_back(fmt::format("  shard {}/{} is {}", i + 1, files.count, state));
  }
  if (lacks.empty()) return;
  if (!without_rows.empty())
    lacks.push_back(fmt::format("  there are no rows in {}", fmt::join(without_rows, ", ")));
  throw ComputeError(fmt::format("--join needs every shard, and wrote nothing:\n{}", fmt::join(lacks, "\n")));
}

const RowFormat& ShardSet::format_of(const std::string& path) const {
  std::string reason;
  for (const RowFormat& format : formats_) {
    try {
      const RowReader reader(path, format);
      return format;
    } catch (const ForeignFile& fault) {
      if (reason.empty()) reason = fault.what();
    }
  }
  throw ForeignFile(fmt::format("{}; this --format joins {} shards", reason,
                                formats_.size() == 1 ? "text" : "csv, json or jsonl"));
}

/// Whether the file has rows. Where slices have the same values, the files fill them in order.
bool ShardSet::place(const std::string& path) {
  std::error_code ignored;
  if (!std::filesystem::exists(path, ignored)) return false;
  const RowFormat& format = format_of(path);
  const auto first = RowReader(path, format).next();
  if (!first) return false;
  std::string reason =
      fmt::format("its parameters are those of none of the {} shards of this sweep", slices_.size());
  for (Slice& slice : slices_) {
    if (slice.begin == slice.end || !has_values(first->point, slice.first_values)) continue;
    Slice filled{slice.begin, slice.end, slice.first_values, path, &format};
    if (!holds(filled)) continue;
    if (slice.path.empty()) {
      slice = filled;
      return true;
    }
    reason = fmt::format("it holds the same shard as '{}'", slice.path);
  }
  throw ForeignFile(reason);
}

/// Whether the slice's file holds its first points, and no others. Counts them. The first value in each
/// field is put to the job, and so is the last point.
bool ShardSet::holds(Slice& slice) const {
  RowReader reader(slice.path, *slice.format);
  std::set<size_t> checked;  // the fields
  const auto check = [&](long index, PointRows point, const Row& row) {
    point.rows = {row};
    if (job_.disowns(index, point)) throw ForeignFile("its rows are not those of this system");
  };
  PointRows last;
  std::optional<std::pair<long, PointRows>> unchecked;
  while (const auto written = reader.next()) {
    last = written->point;
    const long index = slice.begin + slice.written++;
    if (index >= slice.end || !has_values(written->point, job_.values(index))) return false;
    if (!last.empty()) unchecked = {index, last};
    for (const Row& row : last.rows) {
      const size_t before = checked.size();
      for (size_t field = 0; field < row.entries.size(); ++field) {
        if (!row.entries[field].empty()) checked.insert(field);
      }
      if (checked.size() == before) continue;
      check(index, last, row);
      unchecked.reset();
    }
  }
  // Two systems may agree at the first point, where a parameter is often 0.
  if (unchecked) check(unchecked->first, unchecked->second, unchecked->second.rows.front());
  // A piece of a row after all the points belongs to the last of them.
  if (slice.written == slice.end - slice.begin &&
      (!reader.fragment().empty() || job_.has_more_rows(slice.end - 1, last)))
    --slice.written;
  return true;
}

void ShardSet::read(const std::function<void(long shard_begin, PointRows point)>& receive) const {
  for (const Slice& slice : slices_) {
    if (slice.begin == slice.end) continue;
    try {
      RowReader reader(slice.path, *slice.format);
      for (long index = slice.begin; index < slice.end; ++index) {
        auto written = reader.next();
        if (!written) throw ForeignFile("it is shorter now");
        receive(slice.begin, std::move(written->point));
      }
    } catch (const ForeignFile& reason) {
      throw ComputeError(
          fmt::format("--join: '{}' changed while it was read: {}", slice.path, reason.what()));
    }
  }
}

}  // namespace qnmasym::inline sweep
