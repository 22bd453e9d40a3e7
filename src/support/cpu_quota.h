#pragma once

#include <filesystem>

namespace qnmasym::inline support {

/// How many cores' time the control groups of this process allow it; infinite without a limit. /proc and /sys
/// lie under `root`.
double cpu_quota(const std::filesystem::path& root = "/");

}  // namespace qnmasym::inline support
