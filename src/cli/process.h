#pragma once

// What concerns the process as a whole: its signals and failures.
namespace qnmasym::inline cli {

/// Makes a closed pipe and a file size limit ordinary write errors, and ends the process with a message and
/// status 1 where a C library would abort.
void install_failure_handlers();

/// Ends the process with a message and status 1 after this long.
void start_timeout(double seconds);

}  // namespace qnmasym::inline cli
