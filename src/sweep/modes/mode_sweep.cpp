#include "sweep/modes/mode_sweep.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "algebra/function/atom.h"
#include "sweep/modes/point_solver.h"

namespace qnmasym::inline sweep {
namespace {

/// Enough blocks to keep many cores busy. The first point of each has no precedent and must trace its modes
/// back, which costs as much as five others, or with --near a dozen.
long mode_block_size(const Grid& grid, const ModeRequest& request) {
  if (!request.near) return std::clamp(std::max(grid.size() / 20, std::min(grid.size() / 6, 8L)), 1L, 50L);
  constexpr int cheap_digits = 15;  // with more, the points cost far more than that
  const long least_blocks = request.digits > cheap_digits ? 8 : 2;
  const long head_start = std::min(6L, grid.size() / 16);  // of the first block, which follows nothing
  return std::clamp(grid.size() / least_blocks + head_start, 1L, 100L);
}

}  // namespace

ModeSweep::ModeSweep(const ProblemFamily& family, const Grid& grid, ModeRequest request,
                     const std::vector<Quantity>& quantities, RowStyle style)
    : family_(family),
      grid_(grid),
      request_(std::move(request)),
      style_(style),
      layout_(mode_layout(family.system(), quantities, request_.digits)),
      labels_(grid),
      seams_(family, grid, mode_block_size(grid, request_), !request_.window && !request_.near) {
  layout_.widths = value_widths(grid, [&](long index) { return family.evident_values(grid.point(index)); });
}

long ModeSweep::block_size() const { return mode_block_size(grid_, request_); }

void ModeSweep::solve(long begin, long end, bool restarted,
                      const std::function<void(const PointResult&)>& emit) const {
  PointSolver solver(family_, grid_, request_, layout_, style_);
  // Points hand seeds on, so a slice that starts inside a block runs up to its start as the whole sweep
  // would.
  for (long index = begin - begin % block_size(); index < begin && !restarted; ++index) solver.solve(index);
  for (long index = begin; index < end; ++index) emit(solver.solve(index));
}

void ModeSweep::record(long index, const PointRows& point) {
  constexpr long most_plotted = 5000;
  const std::vector<ListedMode> modes = listed_modes(point);
  labels_.record(index, modes);
  if (!plotted_) return;
  const long begin = plotted_->begin(size());
  const long end = plotted_->end(size());
  if (index == begin) first_values_ = point.values;
  last_values_ = point.values;
  const long line = grid_.names().size() > 1 ? grid_.stride(grid_.names().size() - 2) : size();
  const bool joined = index % line != 0;
  const bool at_an_end = !joined || (index + 1) % line == 0 || index == begin || index + 1 == end;
  if (at_an_end || index % ((end - begin) / most_plotted + 1) == 0) plot_.add(modes, joined);
}

/// Only a quick iteration that leads from a mode to a zero elsewhere counts: one that fails shows nothing.
bool ModeSweep::disowns(long index, const PointRows& point) const {
  constexpr double reach = 0.5;       // relative to the mode
  constexpr double tolerance = 1e-3;  // above the error of such an iteration, even at a multiple zero
  const ListedMode mode = listed_modes(point).front();
  try {
    const AtomScope atoms;
    const auto zero = family_.at(grid_.point(index)).polish(mode.omega, reach * std::abs(mode.omega));
    return zero && std::abs(*zero - mode.omega) > tolerance * std::abs(mode.omega) + 2 * mode.error;
  } catch (const std::runtime_error&) {
    return true;  // there is no problem at this point, yet the rows have modes
  }
}

Figure ModeSweep::figure() const {
  const Cells& first = first_values_;
  const Cells& last = last_values_;
  std::vector<std::string> parts;
  for (size_t i = 0; i < first.size(); ++i) {
    const std::string name = display_name(layout_.parameters[i]);
    parts.push_back(first[i] == last[i] ? fmt::format("{} = {}", name, first[i])
                                        : fmt::format("{} from {} to {}", name, first[i], last[i]));
  }
  return plot_.figure(fmt::format("{}", fmt::join(parts, ", ")), family_.system().frequency.name());
}

}  // namespace qnmasym::inline sweep
