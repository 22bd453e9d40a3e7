#include "sweep/workers.h"

#include <gtest/gtest.h>

#include <csignal>
#include <vector>

#include "sweep/grid.h"

namespace qnmasym {
namespace {

TEST(Workers, DeliverInOrderAndOutliveACrash) {
  std::vector<std::string> seen;
  WorkerTasks tasks;
  tasks.work = [](long begin, long end, bool /*restarted*/, const Emit& emit) {
    for (long item = begin; item < end; ++item) {
      if (item == 9) std::raise(SIGKILL);
      emit(std::to_string(item) + std::string(50'000, ' '));  // more than a pipe holds
    }
  };
  tasks.deliver = [&](long item, const std::string& line) {
    EXPECT_EQ(std::stol(line), item);
    seen.emplace_back("ok");
  };
  tasks.crashed = [&](long /*item*/, const std::string& cause) { seen.push_back(cause); };
  run_in_workers({2, 30, 4}, 3, tasks);
  std::vector<std::string> expected(28, "ok");
  expected[7] = "the worker was ended by signal 9";
  EXPECT_EQ(seen, expected);
}

TEST(Grid, RangesAreExactAndIncludeTheirEnd) {
  const Grid grid(std::vector<Setting>{{"a", "0:0.3:0.1"}, {"b", "1/3,1+I"}});
  ASSERT_EQ(grid.size(), 8);
  EXPECT_EQ(grid.point(6)[0].text, "0.3");
  EXPECT_EQ(grid.point(6)[1].text, "1/3");
  EXPECT_EQ(grid.point(7)[1].im, 1);
}

TEST(Grid, HistoryHoldsThePredecessorsOfEveryPoint) {
  const Grid grid({{"a", "1:4"}, {"b", "1:1"}, {"c", "1:9"}, {"d", "1:11"}});
  History<long> history(grid);
  for (long index = 0; index < grid.size(); ++index) {
    auto earlier = grid.predecessor(index);
    for (size_t k = 0; earlier && k < History<long>::depth; ++k, earlier = grid.predecessor(*earlier)) {
      ASSERT_NE(history.find(*earlier), nullptr) << index;
      EXPECT_EQ(*history.find(*earlier), *earlier);
    }
    history.add(index, index);
  }
}

}  // namespace
}  // namespace qnmasym
