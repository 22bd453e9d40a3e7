#include "modes/parallel.h"

#include <flint/flint.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <thread>
#include <vector>

namespace qnmasym {

void parallel_for(int count, int threads, const std::function<void(int)>& job) {
  std::vector<std::exception_ptr> failures(count);
  std::atomic<int> next = 0;
  const auto work = [&] {
    for (int k = next++; k < count; k = next++) {
      try {
        job(k);
      } catch (...) {
        failures[k] = std::current_exception();
        next = count;
      }
    }
  };
  {
    std::vector<std::jthread> others;
    for (int k = 1; k < std::min(threads, count); ++k) {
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

}  // namespace qnmasym
