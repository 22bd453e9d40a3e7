#include "sweep/row_reader.h"

#include <algorithm>
#include <filesystem>
#include <utility>

namespace qnmasym::inline sweep {
namespace {

const char* const stray_line = "it holds a line that is no row of this sweep";

}  // namespace

RowReader::RowReader(const std::string& path, const RowFormat& format) : format_(format) {
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored)) file_.open(path, std::ios::binary);
  if (!file_.is_open()) throw ForeignFile("it is no readable file");
  if (const std::string header = format.header(); !header.empty()) {
    const std::string line = next_line();
    has_header_ = line.starts_with(header);
    if (!has_header_ && !header.starts_with(line)) throw ForeignFile("its header is not this sweep's");
  }
  ahead_ = next_row();
  if (ahead_ && !format_.starts_point(ahead_->point.rows.front())) throw ForeignFile(stray_line);
}

/// With its newline, or what is left without one. A line far longer than any row is cut short.
std::string RowReader::next_line() {
  constexpr size_t longest = 1 << 20;
  std::string line;
  for (char c = 0; c != '\n' && line.size() < longest && file_.get(c);) line += c;
  if (file_.bad()) throw ForeignFile("reading it failed");
  if (line.ends_with("\r\n")) {
    line.erase(line.size() - 2, 1);
    has_carriage_returns_ = true;
  }
  return line;
}

std::optional<WrittenPoint> RowReader::next_row() {
  const std::string line = next_line();
  if (!line.ends_with('\n')) {
    if (!file_.eof()) throw ForeignFile(stray_line);
    fragment_ = line;
    return {};
  }
  auto row = format_.read(line.substr(0, line.size() - 1));
  if (!row) throw ForeignFile(stray_line);
  return WrittenPoint{std::move(*row), std::ssize(line)};
}

std::optional<WrittenPoint> RowReader::next() {
  if (!ahead_) return {};
  WrittenPoint written = *std::exchange(ahead_, next_row());
  for (; ahead_ && !format_.starts_point(ahead_->point.rows.front()); ahead_ = next_row()) {
    if (written.point.empty() || ahead_->point.values != written.point.values) throw ForeignFile(stray_line);
    if (ahead_->point.rows.front().entries[0][0] != std::to_string(written.point.rows.size()))
      throw ForeignFile("a row is missing from it, or stands twice");
    written.point.rows.push_back(ahead_->point.rows.front());
    written.bytes += ahead_->bytes;
  }
  return written;
}

bool has_values(const PointRows& point, const Cells& expected) {
  // A name such as c1 stands for an algebraic number, and does not say which.
  const auto is_named = [](const std::string& value) { return value.find("c1") != std::string::npos; };
  return std::ranges::equal(point.values, expected,
                            [&](const auto& a, const auto& b) { return b.empty() || a == b || is_named(a); });
}

}  // namespace qnmasym::inline sweep
