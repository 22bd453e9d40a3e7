#include "modes/parallel.h"

#include <flint/flint.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <thread>
#include <vector>

namespace qnmasym::inline modes {

void parallel_for(int count, int threads, const std::function<void(int)>& job, bool slow) {
  std::vector<std::exception_ptr> failures(count);
  std::atomic<int> next = 0;
  const auto run = [&](int k) {
    try {
      job(k);
    } catch (...) {
      failures[k] = std::current_exception();
      next = count;
    }
  };
  const auto work = [&] {
    for (int k = next++; k < count; k = next++) run(k);
  };
  const auto start = std::chrono::steady_clock::now();
  while (!slow && next < count) {
    run(next++);
    slow = (std::chrono::steady_clock::now() - start) * (count - next) / next.load() >
           std::chrono::milliseconds(10);
  }
  {
    std::vector<std::jthread> others;
    for (int k = 1, left = count - next; k < std::min(threads, left); ++k) {
      others.emplace_back([&] {
        work();
        flint_cleanup();  // FLINT's caches belong to the thread
      });
    }
    work();
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace qnmasym::inline modes
