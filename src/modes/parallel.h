#pragma once

#include <functional>

namespace qnmasym::inline modes {

/// Runs job(0) ... job(count - 1) on at most `threads` threads, then throws what the first failed job threw.
/// Starting a thread can take a millisecond, so unless the jobs are known to be `slow`, the first ones are
/// timed to see whether that pays.
void parallel_for(int count, int threads, const std::function<void(int)>& job, bool slow = false);

}  // namespace qnmasym::inline modes
