#include "sweep/progress.h"

#include <fmt/format.h>
#include <unistd.h>

#include "support/output.h"

namespace qnmasym::inline sweep {

Progress::Progress(long done, long total)
    : first_(done), done_(done), total_(total), terminal_(isatty(STDERR_FILENO) != 0) {
  show();
}

void Progress::hide() const {
  if (terminal_) write_all(STDERR_FILENO, "\r\x1b[K");
}

void Progress::advance() {
  ++done_;
  show();
}

void Progress::show() const {
  if (!terminal_) return;
  std::string line = fmt::format("{} of {} points", done_, total_);
  if (done_ > first_) {
    const auto left = (std::chrono::steady_clock::now() - start_) / (done_ - first_) * (total_ - done_);
    line += fmt::format(", about {} s left", std::chrono::ceil<std::chrono::seconds>(left).count());
  }
  write_all(STDERR_FILENO, fmt::format("\r\x1b[K{} ", line));
}

}  // namespace qnmasym::inline sweep
