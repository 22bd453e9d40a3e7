#include "support/platform.h"

#include <gtest/gtest.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>

namespace qnmasym {
namespace {

TEST(Platform, AProcessEndsWithItsParent) {
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  const pid_t child = fork();
  if (child == 0) {
    const pid_t parent = getpid();
    if (fork() == 0) {
      end_with_parent(parent);
      sleep(60);
    }
    usleep(20'000);
    _exit(0);
  }
  close(ends[1]);
  waitpid(child, nullptr, 0);
  pollfd closed{ends[0], POLLIN, 0};
  EXPECT_EQ(poll(&closed, 1, 30'000), 1);
  close(ends[0]);
}

}  // namespace
}  // namespace qnmasym
