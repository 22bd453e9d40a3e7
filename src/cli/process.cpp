#include "cli/process.h"

#include <flint/flint.h>
#include <fmt/format.h>
#include <gmp.h>
#include <sys/time.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <string_view>

#include "support/failure.h"

namespace qnmasym::inline cli {
namespace {

std::string timeout_message;

/// Safe in a signal handler, and without memory.
[[noreturn]] void die(std::string_view message) {
  [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
  _exit(1);
}

void* checked(void* memory, size_t size) {
  if (memory == nullptr && size != 0) die("qnmasym: error: out of memory\n");
  return memory;
}

void* allocate(size_t size) { return checked(std::malloc(size), size); }
void* allocate_zeroed(size_t count, size_t size) { return checked(std::calloc(count, size), count * size); }
void* reallocate(void* memory, size_t size) { return checked(std::realloc(memory, size), size); }

__attribute__((noreturn)) void flint_failed() {
  die("qnmasym: error: internal error: FLINT gave up; please report it with the system file\n");
}

}  // namespace

void install_failure_handlers() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  __flint_set_memory_functions(allocate, allocate_zeroed, reallocate, std::free);
  mp_set_memory_functions(
      allocate, [](void* memory, size_t /*old*/, size_t size) { return reallocate(memory, size); }, nullptr);
  flint_set_abort(flint_failed);
  std::set_terminate([] { die(fmt::format("qnmasym: error: {}\n", current_failure())); });
}

void start_timeout(double seconds) {
  timeout_message = fmt::format("qnmasym: error: stopped by --timeout after {} s\n", seconds);
  std::signal(SIGALRM, [](int /*signal*/) { die(timeout_message); });
  const long microseconds = std::max(static_cast<long>(seconds * 1e6), 1L);
  const itimerval timer{{}, {microseconds / 1'000'000, microseconds % 1'000'000}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

}  // namespace qnmasym::inline cli
