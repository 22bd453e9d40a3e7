#include "support/output.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>

#include "support/errors.h"

namespace qnmasym::inline support {
namespace {

/// 0, or the errno that writing the file would meet.
int write_obstacle(const std::filesystem::path& path) {
  std::error_code ignored;
  if (path.empty()) return ENOENT;
  if (std::filesystem::is_directory(path, ignored)) return EISDIR;
  if (access(path.c_str(), W_OK) == 0) return 0;
  if (errno != ENOENT) return errno;
  return access(path.has_parent_path() ? path.parent_path().c_str() : ".", W_OK) == 0 ? 0 : errno;
}

/// Holds back interrupts and the timeout while it writes, and takes back a write that fails half way.
int write_whole(int descriptor, std::string_view text, off_t old_size) {
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  const int cause = write_all(descriptor, text);
  [[maybe_unused]] const bool restored = cause != 0 && ftruncate(descriptor, old_size) == 0;
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  return cause;
}

}  // namespace

Output::Output(const std::optional<std::string>& path) {
  if (!path || *path == "-") {
    descriptor_ = STDOUT_FILENO;
    return;
  }
  path_ = *path;
  if (const int cause = write_obstacle(path_)) {
    throw InputError(fmt::format("cannot write '{}': {}", path_, std::strerror(cause)));
  }
}

Output::~Output() {
  if (!path_.empty() && descriptor_ >= 0) close(descriptor_);
}

void Output::write(std::string_view text) {
  if (descriptor_ < 0) open(O_TRUNC);
  struct stat file {};
  const bool regular = fstat(descriptor_, &file) == 0 && S_ISREG(file.st_mode);
  const int cause = regular ? write_whole(descriptor_, text, file.st_size) : write_all(descriptor_, text);
  if (cause == EPIPE) throw ClosedPipe();
  if (cause != 0) fail(cause);
}

void Output::continue_after(long bytes) {
  open(O_APPEND);
  if (ftruncate(descriptor_, bytes) != 0) fail(errno);
}

void Output::open(int flags) {
  descriptor_ = ::open(path_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | flags, 0666);
  if (descriptor_ < 0) fail(errno);
}

void Output::fail(int cause) const {
  const std::string name = path_.empty() ? "to standard output" : fmt::format("'{}'", path_);
  throw ComputeError(fmt::format("cannot write {}: {}", name, std::strerror(cause)));
}

int write_all(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const auto written = ::write(descriptor, text.data(), text.size());
    if (written >= 0) {
      text.remove_prefix(written);
    } else if (errno == EAGAIN) {
      pollfd request{descriptor, POLLOUT, 0};
      poll(&request, 1, -1);
    } else if (errno != EINTR) {
      return errno;
    }
  }
  return 0;
}

void print_note(std::string_view note) { write_all(STDERR_FILENO, fmt::format("qnmasym: note: {}\n", note)); }

void print_notes(const std::vector<std::string>& notes) {
  for (const auto& note : notes) print_note(note);
}

void print_trace(std::string_view step) {
  write_all(STDERR_FILENO, fmt::format("qnmasym: trace: {}\n", step));
}

void print_error(std::string_view message) {
  write_all(STDERR_FILENO, fmt::format("qnmasym: error: {}\n", message));
}

}  // namespace qnmasym::inline support
