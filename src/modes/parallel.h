#pragma once

#include <functional>

namespace qnmasym {

/// Runs job(0) ... job(count - 1) on at most `threads` threads, then throws what the first failed job threw.
void parallel_for(int count, int threads, const std::function<void(int)>& job);

}  // namespace qnmasym
