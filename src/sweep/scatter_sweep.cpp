#include "sweep/scatter_sweep.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/function/atom.h"
#include "report/modes/mode_rows.h"
#include "report/rows/comparison.h"
#include "support/errors.h"
#include "support/failure.h"
#include "support/limits.h"

namespace qnmasym::inline sweep {

ScatterSweep::ScatterSweep(const ProblemFamily& family, const Grid& grid, const Grid& frequencies,
                           Digits digits, RowStyle style)
    : family_(family),
      grid_(grid),
      frequencies_(frequencies),
      style_(style),
      digits_(digits),
      layout_(channel_layout(family.system(), digits.asked)) {
  if (grid.size() * frequencies.size() > limits::sweep_points)
    throw InputError(fmt::format("the sweep is over the limit of {} points", limits::sweep_points));
  if (!grid.names().empty()) {
    layout_.widths = value_widths(grid, [&](long index) { return family.evident_values(grid.point(index)); });
  } else {
    for (const std::string& value : family.evident_values({})) layout_.widths.push_back(value.size());
    const ModeProblem& problem = only_problem_.emplace(family.at({}));
    require_scattering(problem);
    problem.determinant();  // once, and not in each worker
  }
  layout_.widths.push_back(value_widths(frequencies, [&](long k) { return Cells{frequency(k).text}; })[0]);
}

/// A worker costs as much as some dozens of frequencies in vector lanes, and far less than one beyond them.
long ScatterSweep::block_size() const {
  constexpr int digits_in_lanes = 40;
  constexpr long least_blocks = 8, shortest_block = 8, longest_block = 256;
  if (layout_.digits > digits_in_lanes) return 1;
  return std::clamp(size() / least_blocks, shortest_block, longest_block);
}

Cells ScatterSweep::values(long index) const {
  Cells cells = family_.evident_values(grid_.point(index / frequencies_.size()));
  cells.push_back(frequency(index).text);
  return cells;
}

std::vector<PointRows> ScatterSweep::rows(long begin, long end) const {
  const ParameterPoint point = grid_.point(begin / frequencies_.size());
  std::vector<Scalar> omegas;
  Cells texts;
  for (long index = begin; index < end; ++index) {
    ExactValue omega = frequency(index);
    omegas.push_back(omega.gaussian ? Scalar(omega.re) : read_number(omega.text, "--omega"));
    texts.push_back(std::move(omega.text));
  }
  std::vector<Scattered> results;
  try {
    std::optional<AtomScope> atoms;
    if (!only_problem_) atoms.emplace();
    results = scatter(only_problem_ ? *only_problem_ : family_.at(point), omegas, digits_);
  } catch (const std::exception&) {
    results.assign(omegas.size(), {{}, {}, current_failure()});
  }
  const Cells parameters = family_.values(point);
  std::vector<PointRows> points;
  for (size_t k = 0; k < results.size(); ++k) {
    Cells& values = points.emplace_back(channel_rows(results[k], layout_, style_)).values = parameters;
    values.push_back(texts[k]);
  }
  return points;
}

void ScatterSweep::solve(long begin, long end, bool restarted,
                         const std::function<void(const PointResult&)>& emit) const {
  // Frequencies in the same lanes share their steps, so a part of a block is computed as the whole would be.
  const long block_begin = begin - begin % block_size();
  const long block_end = std::min(block_begin + block_size(), size());
  for (long index = begin; index < end;) {
    const long line = index - index % frequencies_.size();
    const long first = restarted ? index : std::max(line, block_begin);
    const long last = restarted ? index + 1 : std::min(line + frequencies_.size(), block_end);
    std::vector<PointRows> points = rows(first, last);
    for (; index < std::min(last, end); ++index) emit({std::move(points[index - first])});
  }
}

void ScatterSweep::record(long index, const PointRows& point) {
  constexpr long most_plotted = 5000;
  if (!plotted_) return;
  const long stride = (plotted_->end(size()) - plotted_->begin(size())) / most_plotted + 1;
  if (index % frequencies_.size() % stride != 0 && (index + 1) % frequencies_.size() != 0) return;
  plot_.add(grid_.describe(index / frequencies_.size()), frequency(index).re.to_double(), point);
}

bool ScatterSweep::disowns(long index, const PointRows& point) const {
  return !is_among(point.rows, rows(index, index + 1)[0].rows, RowFormat(style_, layout_));
}

Figure ScatterSweep::figure() const {
  const Cells first = values(0);
  std::string title;
  for (size_t i = 0; i < layout_.parameters.size(); ++i) {
    if (first[i].empty() || std::ranges::count(grid_.names(), layout_.parameters[i]) > 0) continue;
    title +=
        fmt::format("{}{} = {}", title.empty() ? "" : ", ", display_name(layout_.parameters[i]), first[i]);
  }
  return plot_.figure(title, family_.system().frequency.name());
}

}  // namespace qnmasym::inline sweep
