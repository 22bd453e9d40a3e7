#pragma once

#include <exception>
#include <utility>

namespace qnmasym::inline support {

/// While it lives, bounds the polynomial arithmetic of this thread. It counts products of terms, not seconds,
/// so the same work is cut short on every machine.
class WorkLimit {
 public:
  class Exceeded : public std::exception {};

  explicit WorkLimit(double products) : left_(products), outer_(std::exchange(current(), this)) {}
  WorkLimit(const WorkLimit&) = delete;
  WorkLimit& operator=(const WorkLimit&) = delete;
  ~WorkLimit() { current() = outer_; }

  static void charge(double products) {
    WorkLimit* limit = current();
    if (limit != nullptr && (limit->left_ -= products) < 0) throw Exceeded();
  }

 private:
  static WorkLimit*& current() {
    thread_local WorkLimit* limit = nullptr;
    return limit;
  }

  double left_;
  WorkLimit* outer_;
};

}  // namespace qnmasym::inline support
