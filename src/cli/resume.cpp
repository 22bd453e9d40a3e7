#include "cli/resume.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <filesystem>
#include <fstream>

#include "support/errors.h"

namespace qnmasym::inline cli {
namespace {

struct WrittenPoint {
  PointRows rows;
  std::string text;
};

/// The next line with its newline, or what is left without one. A line far longer than any row is cut short.
std::string next_line(std::istream& file) {
  constexpr size_t longest = 1 << 20;
  std::string line;
  for (char c = 0; c != '\n' && line.size() < longest && file.get(c);) line += c;
  return line;
}

bool agrees(const Cells& written, const Cells& expected) {
  return std::ranges::equal(written, expected,
                            [](const auto& a, const auto& b) { return b.empty() || a == b; });
}

}  // namespace

void ResumableOutput::resume(const std::string& path, const RowFormat& format, long count,
                             const std::function<Cells(long)>& values,
                             const std::function<void(const PointRows&)>& replay) {
  path_ = path;
  std::error_code ignored;
  if (path != "-" && !std::filesystem::exists(path, ignored)) return;
  std::ifstream file(path, std::ios::binary);
  if (path == "-" || !std::filesystem::is_regular_file(path, ignored) || !file)
    refuse("it is no readable file");
  if (const std::string header = format.header(); !header.empty()) {
    const std::string line = next_line(file);
    if (!header.starts_with(line)) refuse("its header is not this sweep's");
    if (line != header) return;
    kept_bytes_ = std::ssize(header);
  }
  std::deque<WrittenPoint> last;
  long standing = 0;
  std::string line;
  while ((line = next_line(file)).ends_with('\n')) {
    const auto row = format.read(line.substr(0, line.size() - 1));
    if (!row || (last.empty() && !row->starts_point)) refuse("it holds a line that is no row of this sweep");
    if (row->starts_point) last.emplace_back();
    const long point = standing + std::ssize(last) - 1;
    if (point >= count || !agrees(row->values, values(point))) refuse("its parameters are not this sweep's");
    last.back().text += line;
    last.back().rows.values = row->values;
    if (row->mode) last.back().rows.modes.push_back(*row->mode);
    if (!row->ok) last.back().rows.status = PointStatus::failed;
    if (last.size() <= 2) continue;
    replay(last.front().rows);
    kept_bytes_ += std::ssize(last.front().text);
    last.pop_front();
    ++standing;
  }
  if (!file.eof()) refuse("it holds a line that is no row of this sweep");
  last.push_back({{}, line});
  for (const WrittenPoint& point : last) {
    if (point.rows.status != PointStatus::ok) break;  // whatever stopped the run may have caused this
    expected_ += point.text;
  }
  reopen_ = true;
}

void ResumableOutput::write(std::string_view text) {
  if (!reopen_) return output_.write(text);
  const size_t common = std::min(text.size(), expected_.size());
  if (expected_.compare(0, common, text, 0, common) != 0) {
    refuse("its last rows come out differently now: the system, the options or the version changed");
  }
  expected_.erase(0, common);
  kept_bytes_ += static_cast<long>(common);
  if (!expected_.empty()) return;
  reopen_ = false;
  output_.continue_after(kept_bytes_);
  output_.write(text.substr(common));
}

void ResumableOutput::finish() const {
  if (!expected_.empty()) refuse("it holds more rows than this sweep");
}

void ResumableOutput::refuse(const std::string& reason) const {
  throw InputError(fmt::format("--resume cannot complete '{}': {}", path_, reason));
}

}  // namespace qnmasym::inline cli
