#include "support/cpu_quota.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>
#include <fstream>
#include <map>
#include <string>

namespace qnmasym {
namespace {

double quota_with(const std::map<std::string, std::string>& files) {
  const std::filesystem::path root = testing::TempDir() + "qnmasym-quota-" + std::to_string(getpid());
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  }
  const double quota = cpu_quota(root);
  std::filesystem::remove_all(root);
  return quota;
}

TEST(CpuQuota, IsTheLeastOfAGroupAndThoseAboveIt) {
  EXPECT_EQ(quota_with({{"proc/self/cgroup", "0::/slurm/job/step"},
                        {"sys/fs/cgroup/slurm/cpu.max", "800000 100000"},
                        {"sys/fs/cgroup/slurm/job/cpu.max", "250000 100000"},
                        {"sys/fs/cgroup/slurm/job/step/cpu.max", "max 100000"}}),
            2.5);
}

TEST(CpuQuota, ReadsTheFirstVersionInsideAContainer) {
  EXPECT_EQ(quota_with({{"proc/self/cgroup", "5:cpuset:/docker/a\n4:cpu,cpuacct:/docker/a"},
                        {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "50000"},
                        {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000"}}),
            0.5);
}

TEST(CpuQuota, IsInfiniteWithoutALimit) {
  EXPECT_EQ(quota_with({}), HUGE_VAL);
  EXPECT_EQ(quota_with({{"proc/self/cgroup", "1:cpu:/"},
                        {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1"},
                        {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000"}}),
            HUGE_VAL);
}

}  // namespace
}  // namespace qnmasym
