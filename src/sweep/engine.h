#pragma once

#include "support/output.h"
#include "sweep/job.h"
#include "sweep/plan.h"

namespace qnmasym::inline sweep {

/// Writes the rows of the plan's points, in order and as they come. Returns the exit status: 1, with a line
/// on standard error, if a point failed or fell short. An InputError comes before the first write.
int run_sweep(SweepJob& job, const SweepPlan& plan, RowStyle style, Output& output);

}  // namespace qnmasym::inline sweep
