#include "support/platform.h"

#include <unistd.h>

#include <algorithm>
#include <chrono>

#if defined(__linux__) && !defined(QNMASYM_PORTABLE)
#include <malloc.h>
#include <pthread.h>
#include <sched.h>
#include <sys/prctl.h>

#include <cmath>
#include <csignal>

#include "support/cpu_quota.h"
#endif

namespace qnmasym::inline support {

#if defined(__linux__) && !defined(QNMASYM_PORTABLE)

int available_cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return 1;
  return static_cast<int>(std::max(1.0, std::min<double>(CPU_COUNT(&allowed), std::ceil(cpu_quota()))));
}

void send_to_another_core(std::thread& thread) {
  cpu_set_t allowed;
  const int here = sched_getcpu();
  if (here < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
  cpu_set_t others = allowed;
  CPU_CLR(here, &others);
  if (pthread_setaffinity_np(thread.native_handle(), sizeof others, &others) == 0)
    pthread_setaffinity_np(thread.native_handle(), sizeof allowed, &allowed);
}

void end_with_parent(pid_t parent) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(1);
}

void keep_freed_memory() {
#ifdef M_TOP_PAD
  constexpr int spare_bytes = 4 << 20;  // more than a batch of frequencies takes
  mallopt(M_TOP_PAD, spare_bytes);
#endif
}

#else

int available_cores() { return static_cast<int>(std::max(std::thread::hardware_concurrency(), 1U)); }

void send_to_another_core(std::thread& /*thread*/) {}

void end_with_parent(pid_t parent) {
  std::thread([parent] {
    while (getppid() == parent) std::this_thread::sleep_for(std::chrono::milliseconds(100));
    _exit(1);
  }).detach();
}

void keep_freed_memory() {}

#endif

}  // namespace qnmasym::inline support
