#include "support/cpu_quota.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <string>

namespace qnmasym::inline support {
namespace {

/// Version 2 has "QUOTA PERIOD" in one file, with "max" for none. Version 1 has two files, and -1.
double quota_of_group(const std::filesystem::path& group) {
  double quota = 0, period = 0;
  std::ifstream(group / "cpu.max") >> quota >> period;
  std::ifstream(group / "cpu.cfs_quota_us") >> quota;
  std::ifstream(group / "cpu.cfs_period_us") >> period;
  return quota > 0 && period > 0 ? quota / period : HUGE_VAL;
}

}  // namespace

double cpu_quota(const std::filesystem::path& root) {
  double least = HUGE_VAL;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, path);) {
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos) continue;
    // Each group above limits it too. A container may see its own group as the top one.
    std::filesystem::path group = root / "sys/fs/cgroup" / controllers;
    least = std::min(least, quota_of_group(group));
    for (const std::filesystem::path& part : std::filesystem::path(path).relative_path())
      least = std::min(least, quota_of_group(group /= part));
  }
  return least;
}

}  // namespace qnmasym::inline support
