#pragma once

#include <memory>
#include <span>
#include <vector>

#include "response/response.h"

namespace qnmasym::inline response {

/// The solution of an initial value problem, at one point.
class Evolution {
 public:
  /// The system has the data, and the point as its `at`. Throws InputError, or ComputeError if its conditions
  /// define no problem.
  explicit Evolution(const DrivenSystem& driven);

  /// The unknowns at times from 0 on. The errors are under 10^-digits of the largest value. Throws
  /// ComputeError.
  std::vector<Answer> at(std::span<const ExactValue> times, int digits, int threads) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace qnmasym::inline response
