#include "sweep/axis_sweep.h"

#include <fmt/format.h>

#include <algorithm>

#include "report/modes/mode_rows.h"
#include "report/plot/figure.h"
#include "report/rows/comparison.h"
#include "support/errors.h"
#include "support/failure.h"
#include "support/limits.h"

namespace qnmasym::inline sweep {

AxisSweep::AxisSweep(const ProblemFamily& family, const Grid& grid, const Grid& axis, RowLayout layout,
                     RowStyle style)
    : family_(family), grid_(grid), axis_(axis), style_(style), layout_(std::move(layout)) {
  if (grid.size() * axis.size() > limits::sweep_points)
    throw InputError(fmt::format("the sweep is over the limit of {} points", limits::sweep_points));
  if (!grid.names().empty()) {
    layout_.widths = value_widths(grid, [&](long index) { return family.evident_values(grid.point(index)); });
  } else {
    for (const std::string& value : family.evident_values({})) layout_.widths.push_back(value.size());
  }
  layout_.widths.push_back(value_widths(axis, [&](long k) { return Cells{axis_value(k).text}; })[0]);
}

/// A worker costs as much as some dozens of frequencies in vector lanes, and far less than one beyond them.
long AxisSweep::block_size() const {
  constexpr int digits_in_lanes = 40;
  constexpr long least_blocks = 8, shortest_block = 8, longest_block = 256;
  if (layout_.digits > digits_in_lanes) return 1;
  return std::clamp(size() / least_blocks, shortest_block, longest_block);
}

Cells AxisSweep::values(long index) const {
  Cells cells = family_.evident_values(grid_.point(index / axis_.size()));
  cells.push_back(axis_value(index).text);
  return cells;
}

std::vector<ExactValue> AxisSweep::axis_values(long first, long last) const {
  std::vector<ExactValue> all;
  for (long k = first; k < last; ++k) all.push_back(axis_value(k));
  return all;
}

std::vector<PointRows> AxisSweep::rows(long begin, long end) const {
  const ParameterPoint point = grid_.point(begin / axis_.size());
  const long first = begin % axis_.size();
  std::vector<PointRows> points;
  try {
    points = rows_at(point, first, first + end - begin);
  } catch (const std::exception&) {
    points.assign(end - begin, PointResult::failure(current_failure()).point);
  }
  const Cells parameters = family_.values(point);
  for (long k = 0; k < end - begin; ++k) {
    points[k].values = parameters;
    points[k].values.push_back(axis_value(first + k).text);
  }
  return points;
}

void AxisSweep::solve(long begin, long end, bool restarted,
                      const std::function<void(const PointResult&)>& emit) const {
  // Frequencies in the same lanes share their steps, so a part of a block is computed as the whole would be.
  const long block_begin = begin - begin % block_size();
  const long block_end = std::min(block_begin + block_size(), size());
  for (long index = begin; index < end;) {
    const long line = index - index % axis_.size();
    const long first = restarted ? index : std::max(line, block_begin);
    const long last = restarted ? index + 1 : std::min(line + axis_.size(), block_end);
    std::vector<PointRows> points = rows(first, last);
    for (; index < std::min(last, end); ++index) emit({std::move(points[index - first])});
  }
}

void AxisSweep::record(long index, const PointRows& point) {
  constexpr long most_plotted = 5000;
  if (!plotted_) return;
  const long stride = (plotted_->end(size()) - plotted_->begin(size())) / most_plotted + 1;
  if (index % axis_.size() % stride != 0 && (index + 1) % axis_.size() != 0) return;
  add_to_plot(grid_.describe(index / axis_.size()), axis_value(index).re.to_double(), point);
}

bool AxisSweep::disowns(long index, const PointRows& point) const {
  return !is_among(point.rows, rows(index, index + 1)[0].rows, RowFormat(style_, layout_));
}

std::string AxisSweep::title() const {
  const Cells first = values(0);
  std::string title;
  for (size_t i = 0; i < layout_.parameters.size(); ++i) {
    if (first[i].empty() || std::ranges::count(grid_.names(), layout_.parameters[i]) > 0) continue;
    title +=
        fmt::format("{}{} = {}", title.empty() ? "" : ", ", display_name(layout_.parameters[i]), first[i]);
  }
  return title;
}

}  // namespace qnmasym::inline sweep
