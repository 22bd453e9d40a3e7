#pragma once

#include <chrono>

namespace qnmasym::inline sweep {

/// A line on standard error that counts the points of a sweep, if that is a terminal.
class Progress {
 public:
  Progress(long done, long total);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { hide(); }

  /// Before anything else is written, which may go to the same terminal.
  void hide() const;
  void advance();

 private:
  void show() const;

  long first_, done_, total_;
  bool terminal_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace qnmasym::inline sweep
