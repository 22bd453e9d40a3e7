#pragma once

#include <string>

#include "language/semantics/load.h"

namespace qnmasym::inline cli {

/// Reads a file, or standard input for -. Where no file has the name and a bundled system does, reads that
/// and says so on standard error. Throws InputError.
Source read_source(const std::string& path);

}  // namespace qnmasym::inline cli
