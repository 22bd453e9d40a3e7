#include "support/parallel.h"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "support/platform.h"

namespace qnmasym::inline support {
namespace {

/// Waking a thread takes as long as a short job, so an idle one stays awake for this long.
constexpr std::chrono::microseconds vigil(1000);

/// One call of parallel_for. The pool's mutex guards it.
struct Task {
  const std::function<void(int)>& job;
  int count, seats;
  int next = 0;
  std::vector<std::exception_ptr> failures = std::vector<std::exception_ptr>(count);
  int helpers = 0;  // at work on it
};

class Pool {
 public:
  /// Works on it here, and on as many idle threads as it has seats.
  void run(Task& task) {
    std::unique_lock lock(mutex_);
    start_threads(task.seats);
    tasks_.push_back(&task);
    announce();
    work_on(task, lock);
    std::erase(tasks_, &task);
    // Its last jobs may have parts to share.
    serve_while(lock, [&] { return task.helpers > 0; });
  }

  const pid_t process = getpid();

 private:
  using Lock = std::unique_lock<std::mutex>;

  void start_threads(int count) {
    try {
      for (; started_ < count; ++started_) {
        std::thread thread([this] {
          Lock lock(mutex_);
          serve_while(lock, [] { return true; });
        });
        send_to_another_core(thread);
        thread.detach();
      }
    } catch (const std::system_error&) {
      started_ = count;  // go on with fewer
    }
  }

  void announce() {
    ++news_;
    wake_.notify_all();
  }

  static void work_on(Task& task, Lock& lock) {
    while (task.next < task.count) {
      const int k = task.next++;
      lock.unlock();
      try {
        task.job(k);
      } catch (...) {
        task.failures[k] = std::current_exception();
      }
      lock.lock();
      if (task.failures[k]) task.next = task.count;
    }
  }

  void serve_while(Lock& lock, const std::function<bool()>& goes_on) {
    while (goes_on()) {
      const auto open = std::ranges::find_if(
          tasks_, [](const Task* task) { return task->next < task->count && task->helpers < task->seats; });
      if (open == tasks_.end()) {
        await_news(lock);
        continue;
      }
      Task& task = **open;
      ++task.helpers;
      work_on(task, lock);
      --task.helpers;
      announce();
    }
  }

  void await_news(Lock& lock) {
    const auto has_news = [this, known = news_.load()] { return news_ != known; };
    const auto deadline = std::chrono::steady_clock::now() + vigil;
    lock.unlock();
    while (!has_news() && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
    // The one who told still holds the mutex, and sleeping on it would take as long as a short job.
    while (!lock.try_lock()) std::this_thread::yield();
    wake_.wait(lock, has_news);
  }

  std::mutex mutex_;
  std::condition_variable wake_;
  std::vector<Task*> tasks_;
  std::atomic<long> news_ = 0;  // counts the tasks begun, and the helpers that have left one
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
  if (count <= 1 || threads <= 1) {
    for (int k = 0; k < count; ++k) job(k);
    return;
  }
  Task task{job, count, std::min(threads, count) - 1};
  pool_of_this_process().run(task);
  for (const std::exception_ptr& failure : task.failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace qnmasym::inline support
