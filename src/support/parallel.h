#pragma once

#include <functional>

namespace qnmasym::inline support {

/// Runs job(0) ... job(count - 1) on at most `threads` threads, then throws what the first failed job threw.
/// The helper threads are kept for the next call, and a forked process starts its own. If none can be
/// started, the caller does the work alone. A job may call it too, and then gets the threads that are idle.
void parallel_for(int count, int threads, const std::function<void(int)>& job);

}  // namespace qnmasym::inline support
