#include "support/parallel.h"

#include <unistd.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace qnmasym::inline support {
namespace {

/// Waking a thread takes as long as a short job, so an idle one stays awake for this long.
constexpr std::chrono::microseconds vigil(300);

template <class Ready>
bool spin_until(Ready ready) {
  const auto deadline = std::chrono::steady_clock::now() + vigil;
  while (!ready()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::yield();
  }
  return true;
}

class Pool {
 public:
  /// Runs `work` here, and on those of `helpers` threads that get to it before it is done.
  void run(int helpers, const std::function<void()>& work) {
    std::unique_lock lock(mutex_);
    start_threads(helpers);
    work_ = &work;
    seats_ = helpers;
    lock.unlock();
    wake_.notify_all();
    work();
    lock.lock();
    seats_ = 0;
    lock.unlock();
    const auto finished = [&] { return working_ == 0; };
    spin_until(finished);
    lock.lock();
    done_.wait(lock, finished);
  }

  const pid_t process = getpid();
  std::atomic<bool> busy = false;

 private:
  void start_threads(int count) {
    try {
      for (; started_ < count; ++started_) std::thread([this] { serve(); }).detach();
    } catch (const std::system_error&) {
      started_ = count;  // go on with fewer
    }
  }

  void serve() {
    const auto wanted = [&] { return seats_ > 0; };
    while (true) {
      spin_until(wanted);
      std::unique_lock lock(mutex_);
      wake_.wait(lock, wanted);
      --seats_;
      ++working_;
      const std::function<void()>& work = *work_;
      lock.unlock();
      work();
      lock.lock();
      --working_;
      done_.notify_one();
    }
  }

  std::mutex mutex_;
  std::condition_variable wake_, done_;
  const std::function<void()>* work_ = nullptr;
  std::atomic<int> seats_ = 0, working_ = 0;
  int started_ = 0;
};

/// Never destroyed, as its threads wait in it until the process ends.
Pool& pool_of_this_process() {
  static auto& pools = *new std::vector<Pool*>;
  if (pools.empty() || pools.back()->process != getpid()) pools.push_back(new Pool);
  return *pools.back();
}

}  // namespace

void parallel_for(int count, int threads, const std::function<void(int)>& job) {
  Pool* pool = count > 1 && threads > 1 ? &pool_of_this_process() : nullptr;
  if (pool == nullptr || pool->busy.exchange(true)) {
    for (int k = 0; k < count; ++k) job(k);
    return;
  }
  std::vector<std::exception_ptr> failures(count);
  std::atomic<int> next = 0;
  pool->run(std::min(threads, count) - 1, [&] {
    for (int k = next++; k < count; k = next++) {
      try {
        job(k);
      } catch (...) {
        failures[k] = std::current_exception();
        next = count;
      }
    }
  });
  pool->busy = false;
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace qnmasym::inline support
