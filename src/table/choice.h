#pragma once

#include <utility>

#include "algebra/function/atom.h"
#include "table/smooth_function.h"

namespace qnmasym::inline table {

/// While it lives, every table stands for one of its alternatives in this thread. The atoms that are made
/// meanwhile hold numbers of that alternative, and end with it.
class AlternativeScope {
 public:
  explicit AlternativeScope(int number) : outer_(std::exchange(current(), number)) {}
  AlternativeScope(const AlternativeScope&) = delete;
  AlternativeScope& operator=(const AlternativeScope&) = delete;
  ~AlternativeScope() { current() = outer_; }
  static int number() { return current(); }

 private:
  static int& current() {
    thread_local int value = 0;
    return value;
  }
  int outer_;
  AtomScope atoms_;
};

/// The best fit, unless an AlternativeScope lives.
inline const Approximant& chosen_approximant(const SmoothFunction& function) {
  return function.approximant(AlternativeScope::number());
}

}  // namespace qnmasym::inline table
