#pragma once

#include "cli/options.h"
#include "cli/output.h"
#include "report/rows.h"

namespace qnmasym::inline cli {

/// `qnm --sweep`. Returns the exit status.
int run_sweep(const Options& options, const ModeRequest& request, RowStyle style, Output& output);

}  // namespace qnmasym::inline cli
