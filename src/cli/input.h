#pragma once

#include <string>

#include "cli/options.h"
#include "language/semantics/load.h"

namespace qnmasym::inline cli {

/// Reads a file, or standard input for -. Where no file has the name and a bundled system does, reads that
/// and says so on standard error. Throws InputError.
Source read_source(const Options& options);

}  // namespace qnmasym::inline cli
