#pragma once

#include <exception>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace qnmasym::inline support {

/// Nobody reads the output any more: the run ends quietly.
class ClosedPipe : public std::exception {};

/// Standard output or a file, unbuffered. A file is left alone until the first write, so a command that
/// writes only once its input is accepted never spoils one with a refusal.
class Output {
 public:
  /// No path, or -, is standard output. Throws InputError if the file cannot be written.
  explicit Output(const std::optional<std::string>& path = {});
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output();

  /// Empty for standard output.
  const std::string& path() const { return path_; }

  /// A regular file gets all of the text or none of it. Throws ClosedPipe or ComputeError.
  void write(std::string_view text);
  /// Keeps the file's first bytes and writes on after them.
  void continue_after(long bytes);

 private:
  void open(int flags);
  [[noreturn]] void fail(int cause) const;

  std::string path_;
  int descriptor_ = -1;
};

/// Writes all of the text. Returns 0, or the errno of the failure.
int write_all(int descriptor, std::string_view text);

/// Lines on standard error: "qnmasym: note: ...", and the same with error and trace.
void print_note(std::string_view note);
void print_notes(const std::vector<std::string>& notes);
void print_error(std::string_view message);
void print_trace(std::string_view step);

}  // namespace qnmasym::inline support
