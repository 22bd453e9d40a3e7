#pragma once

#include <sys/types.h>

#include <thread>

// All that Linux does otherwise than POSIX.
namespace qnmasym::inline support {

/// Those that the process may run on, or fewer if its control group has a quota.
int available_cores();

/// Linux may leave a new thread on its parent's core for longer than a short run takes.
void send_to_another_core(std::thread& thread);

/// Ends this process when its parent does, however that ends.
void end_with_parent(pid_t parent);

/// Stops the heap from shrinking after each batch of work, whose page faults cost a tenth of a sweep.
void keep_freed_memory();

}  // namespace qnmasym::inline support
