#pragma once

// The heap of the program. Blocks that are aligned for vector lanes are kept for reuse by their thread: a
// batch of frequencies takes hundreds, and the C library has no quick way for them.
namespace qnmasym::inline cli {

/// Stops the heap from shrinking after each batch of work, whose page faults cost a tenth of a sweep.
void keep_freed_memory();

}  // namespace qnmasym::inline cli
