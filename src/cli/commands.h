#pragma once

#include "cli/options.h"
#include "support/output.h"

// One file to a command. Each returns the exit status, or throws: InputError for status 2, which must come
// before the first write, and ComputeError for status 1.
namespace qnmasym::inline cli {

int run_asymptotics(const Options& options, Output& output);
int run_qnm(const Options& options, Output& output);
int run_scatter(const Options& options, Output& output);
int run_connect(const Options& options, Output& output);
int run_response(const Options& options, Output& output);
int run_evolve(const Options& options, Output& output);
int run_background(const Options& options, Output& output);
int run_info(const Options& options, Output& output);
int run_reduce(const Options& options, Output& output);
int run_systems(const Options& options, Output& output);

}  // namespace qnmasym::inline cli
