#include "support/parallel.h"

#include <gtest/gtest.h>

#include <atomic>
#include <stdexcept>
#include <vector>

namespace qnmasym {
namespace {

TEST(Parallel, RunsEachJobOfNestedCallsOnce) {
  for (int round = 0; round < 300; ++round) {
    const int threads = 1 + round % 5, outer = round % 7, inner = 1 + round % 4;
    std::vector<std::atomic<int>> runs(static_cast<size_t>(outer) * inner);
    parallel_for(outer, threads,
                 [&](int j) { parallel_for(inner, threads, [&](int k) { ++runs[j * inner + k]; }); });
    for (const std::atomic<int>& count : runs) EXPECT_EQ(count, 1);
  }
}

TEST(Parallel, ThrowsWhatTheFirstFailedJobThrew) {
  const auto fail_from_five = [](int j) {
    parallel_for(2, 3, [&](int k) {
      if (j >= 5 && k == 1) throw std::runtime_error(std::to_string(j));
    });
  };
  for (const int threads : {1, 2, 4}) {
    try {
      parallel_for(40, threads, fail_from_five);
      ADD_FAILURE() << "nothing was thrown";
    } catch (const std::runtime_error& error) {
      EXPECT_STREQ(error.what(), "5");
    }
  }
}

}  // namespace
}  // namespace qnmasym
