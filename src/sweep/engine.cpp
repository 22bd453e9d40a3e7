#include "sweep/engine.h"

#include <fmt/format.h>

#include "support/errors.h"
#include "sweep/progress.h"
#include "sweep/resume.h"
#include "sweep/shards.h"
#include "sweep/workers.h"

namespace qnmasym::inline sweep {
namespace {

class SweepRun {
 public:
  SweepRun(SweepJob& job, Shard shard, RowStyle style, Output& output)
      : job_(job),
        begin_(shard.begin(job.size())),
        end_(shard.end(job.size())),
        format_(style, job.layout()),
        output_(output, format_),
        next_(begin_) {}

  void resume() {
    output_.resume(
        end_ - begin_, [&](long point) { return job_.values(begin_ + point); },
        [&](const PointRows& point) { record(point); });
  }

  void compute(int jobs) {
    output_.start();
    Progress progress(next_ - begin_, end_ - begin_);
    const auto deliver = [&](PointResult result) {
      if (result.point.values.empty()) result.point.values = job_.values(next_);
      job_.complete(result);
      write(result.point, progress);
    };
    WorkerTasks tasks;
    tasks.work = [&](long begin, long end, bool restarted, const Emit& emit) {
      job_.solve(begin, end, restarted, [&](const PointResult& result) { emit(result.encoded()); });
    };
    tasks.deliver = [&](long /*index*/, const std::string& line) { deliver(PointResult::decoded(line)); };
    tasks.crashed = [&](long /*index*/, const std::string& cause) { deliver(PointResult::failure(cause)); };
    run_in_workers({next_, end_, job_.block_size()}, jobs, tasks);
  }

  void join(const ShardFiles& files) {
    const ShardSet shards(files, job_, format_.style());
    output_.start();
    Progress progress(0, end_);
    shards.read([&](long shard_begin, PointRows point) {
      job_.rejoin(next_, shard_begin, point);
      write(point, progress);
    });
  }

  int finish() {
    output_.finish();
    if (failures_ == 0) return 0;
    print_error(
        fmt::format("{} of {} points failed or fell short; their rows say why", failures_, end_ - begin_));
    return 1;
  }

 private:
  void write(const PointRows& point, Progress& progress) {
    progress.hide();
    record(output_.write(point, next_ == begin_));
    progress.advance();
  }

  void record(const PointRows& point) {
    if (point.status != PointStatus::ok) ++failures_;
    job_.record(next_++, point);
  }

  SweepJob& job_;
  long begin_, end_;
  RowFormat format_;
  ResumableOutput output_;
  long next_, failures_ = 0;
};

}  // namespace

int run_sweep(SweepJob& job, const SweepPlan& plan, RowStyle style, Output& output) {
  if (plan.resume && style != RowStyle::text && style != RowStyle::csv && style != RowStyle::jsonl)
    throw InputError("--resume needs one row to a line: use --format csv, jsonl or text");
  SweepRun run(job, plan.shard, style, output);
  if (plan.resume) run.resume();
  if (plan.join) {
    run.join(*plan.join);
  } else {
    run.compute(plan.jobs);
  }
  return run.finish();
}

}  // namespace qnmasym::inline sweep
