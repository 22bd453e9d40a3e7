#include "cli/sweep.h"

#include <fmt/format.h>

#include <algorithm>

#include "cli/input.h"
#include "cli/labels.h"
#include "cli/point_solver.h"
#include "cli/progress.h"
#include "cli/request.h"
#include "cli/resume.h"
#include "cli/workers.h"
#include "report/plots.h"
#include "support/errors.h"

namespace qnmasym::inline cli {
namespace {

/// The blocks depend on the grid alone, so no result depends on the jobs or the shard.
Batch slice(const Grid& grid, Shard shard) {
  return {grid.size() * (shard.index - 1) / shard.count, grid.size() * shard.index / shard.count,
          std::clamp(grid.size() / 32, 1L, 25L)};
}

class Sweep {
 public:
  Sweep(const Options& options, const ModeRequest& request, RowStyle style, Output& output)
      : options_(options.qnm),
        request_(request),
        style_(style),
        grid_(options_.sweeps),
        family_(read_source(options.file), options.settings, grid_),

        batch_(slice(grid_, options_.shard)),
        format_(row_format()),
        output_(output),
        labels_(grid_),
        next_(batch_.begin) {
    request_.threads = static_cast<int>(std::max(options_.jobs / std::max(size(), 1L), 1L));
  }

  void resume(const std::string& path) {
    output_.resume(
        path, format_, size(), [&](long point) { return values(batch_.begin + point); },
        [&](const PointRows& rows) { record(rows); });
  }

  int run() {
    print_notes(family_.system().notes);
    if (!output_.has_header()) output_.write(format_.header());
    compute();
    output_.finish();
    output_.write(format_.footer());
    if (options_.plot)
      Output(options_.plot).write(svg(plot_.figure(title(), family_.system().frequency.name())));
    if (failures_ == 0) return 0;
    print_error(fmt::format("{} of {} points failed or fell short; their rows say why", failures_, size()));
    return 1;
  }

 private:
  long size() const { return batch_.end - batch_.begin; }

  void compute() {
    Progress progress(next_ - batch_.begin, size());
    const auto deliver = [&](PointResult result) {
      if (result.rows.values.empty()) result.rows.values = values(next_);
      labels_.label(result);
      progress.hide();
      output_.write(format_.rows(result.rows, next_ == batch_.begin));
      record(result.rows);
      progress.advance();
    };
    WorkerTasks tasks;
    tasks.work = [&](long begin, long end, bool restarted, const Emit& emit) {
      PointSolver solver(family_, grid_, request_, style_);
      // Points hand seeds on, so a slice that starts inside a block runs up to its start as the whole sweep
      // would.
      for (long index = begin - begin % batch_.block_size; index < begin && !restarted; ++index)
        solver.solve(index);
      for (long index = begin; index < end; ++index) emit(solver.solve(index).encoded());
    };
    tasks.deliver = [&](long /*index*/, const std::string& line) { deliver(PointResult::decoded(line)); };
    tasks.crashed = [&](long /*index*/, const std::string& cause) { deliver(PointResult::failure(cause)); };
    run_in_workers({next_, batch_.end, batch_.block_size}, options_.jobs, tasks);
  }

  void record(const PointRows& rows) {
    constexpr long most_plotted = 5000;
    labels_.record(next_, rows.modes);
    if (next_ == batch_.begin) first_values_ = rows.values;
    last_values_ = rows.values;
    if (rows.status != PointStatus::ok) ++failures_;
    const long line = grid_.names().size() > 1 ? grid_.stride(grid_.names().size() - 2) : grid_.size();
    const bool joined = next_ % line != 0;
    const bool at_an_end =
        !joined || (next_ + 1) % line == 0 || next_ == batch_.begin || next_ + 1 == batch_.end;
    if (options_.plot && (at_an_end || next_ % (size() / most_plotted + 1) == 0))
      plot_.add(rows.modes, joined);
    ++next_;
  }

  Cells values(long index) const { return family_.evident_values(grid_.point(index)); }

  RowFormat row_format() const {
    Cells names;
    for (const Parameter& parameter : family_.system().parameters) names.push_back(parameter.name);
    std::vector<size_t> widths(names.size());
    for (size_t axis = 0; axis < grid_.names().size(); ++axis) {
      for (long k = -20; k < 20; ++k) {  // the first and last few values
        const Cells cells = values(((k * grid_.stride(axis)) % grid_.size() + grid_.size()) % grid_.size());
        for (size_t i = 0; i < cells.size(); ++i) widths[i] = std::max(widths[i], cells[i].size());
      }
    }
    return {style_, names, expected_quantities(family_.system(), options_), request_.digits, widths};
  }

  std::string title() const {
    const Cells& first = first_values_;
    const Cells& last = last_values_;
    std::vector<std::string> parts;
    for (size_t i = 0; i < first.size(); ++i) {
      const std::string name = display_name(family_.system().parameters[i].name);
      parts.push_back(first[i] == last[i] ? fmt::format("{} = {}", name, first[i])
                                          : fmt::format("{} from {} to {}", name, first[i], last[i]));
    }
    return fmt::format("{}", fmt::join(parts, ", "));
  }

  const QnmOptions& options_;
  ModeRequest request_;
  RowStyle style_;
  Grid grid_;
  ProblemFamily family_;

  Batch batch_;
  RowFormat format_;
  ResumableOutput output_;
  BranchLabels labels_;
  BranchPlot plot_;
  Cells first_values_, last_values_;
  long next_, failures_ = 0;
};

}  // namespace

int run_sweep(const Options& options, const ModeRequest& request, RowStyle style, Output& output) {
  if (options.qnm.resume && style == RowStyle::json) {
    throw InputError("--resume needs one row to a line: use --format csv, jsonl or text");
  }
  Sweep sweep(options, request, style, output);
  if (options.qnm.resume) sweep.resume(options.output.value_or("-"));
  return sweep.run();
}

}  // namespace qnmasym::inline cli
