#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "numeric/ball.h"

namespace qnmasym::inline ode {

class Fading;

/// Orders p above which terms such as exp(-u^p) are left out. A steep one grows on any ray that suits a wave.
constexpr double nothing_faded = HUGE_VAL, steep_faded = 1.01, all_faded = 0;

/// A polygon in the plane of a coordinate, with what lies beside it.
struct Course {
  std::vector<Complex> corners;  // the last one is only near the exact end; with one or none, nothing moves
  std::vector<Complex> poles;    // all finite singular points
  double rate = 0;               // a guess at |d log Y/du| for the first step
  std::optional<Complex> fading_end{},
      steep_end{};  // the corners up to which all fading terms are left out, and the steep ones
  const Fading* fading = nullptr;  // for the parts on the real axis
  double finest = HUGE_VAL;        // the width of the narrowest feature there
};

/// Chooses the steps along one course. A step stays well inside the disc of convergence. Beyond that it is as
/// long as cancellation allows, which is read from the terms themselves and so does not depend on the gauge.
class StepControl {
 public:
  StepControl() = default;
  /// `slack` is the loss of bits aimed at in a step, `share` the part of the radius of convergence to use.
  StepControl(const Course& course, double slack, long precision, double share);

  bool is_walking() const {
    return course_ != nullptr && corner_ < course_->corners.size() && failure_ == nullptr;
  }
  const char* failure() const { return failure_; }
  Complex here() const { return here_; }

  /// The end of the next step.
  Complex propose();
  /// Whether that is the end of the course.
  bool arrives() const { return reaches_corner_ && corner_ + 1 == course_->corners.size(); }
  /// Takes the loss of the proposed step relative to the slack. Returns whether the step stands.
  bool judge(double strain);

  /// Whether a leap could save many steps, or with `only_far` very many on a course that is too long for
  /// them.
  bool may_leap(bool only_far = false) const;
  /// Whether it is time to try one.
  bool is_due() const { return wait_ == 0 && may_leap(); }
  /// The farthest end of the next leap.
  Complex propose_leap();
  double steps_in_leap() const { return length_ / reach_; }
  /// Takes the share of the way that it went, and where it ended.
  void leapt(double share, Complex end);

 private:
  const Course* course_ = nullptr;
  const char* failure_ = nullptr;
  Complex here_, next_;
  size_t corner_ = 1;
  double share_ = 0, reach_ = 0, first_reach_ = 0, length_ = 0, steps_left_ = 0;
  int crawls_ = 0, refusals_ = 0;  // the second of steps to the next corner
  double stride_ = HUGE_VAL;       // of the next leap
  int wait_ = 0, patience_ = 2;    // steps until the next try, and after the next failure
  bool reaches_corner_ = false;
  bool is_long_ = false;  // whether the steps alone have at some point seemed unable to get through
};

}  // namespace qnmasym::inline ode
