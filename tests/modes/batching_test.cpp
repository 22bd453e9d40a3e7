#include "modes/determinant/batching.h"

#include <gtest/gtest.h>

namespace qnmasym {
namespace {

TEST(Batching, KeepsUnlikeFrequenciesAndPrecisionsApart) {
  std::vector<Probe> probes;
  for (int k = 0; k < 2 * lane_count + 3; ++k) {
    const Complex omega = k % 2 == 0 && k < 2 * lane_count ? 1e-6 * (k + 1) : 1.0 + k;
    probes.push_back({omega, omega, 20});
  }
  probes.push_back({Complex(1), 1, 80});
  const std::vector<std::vector<int>> groups = lane_groups(probes);
  ASSERT_EQ(groups.size(), 4U);
  EXPECT_EQ(groups[0], std::vector{2 * lane_count + 3});
  EXPECT_EQ(groups[1].size() + groups[2].size(), lane_count + 3U);
  ASSERT_EQ(groups[3].size(), lane_count);
  for (const int index : groups[3]) EXPECT_LT(std::abs(probes[index].from), 1e-3);
}

}  // namespace
}  // namespace qnmasym
