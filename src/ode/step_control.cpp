#include "ode/step_control.h"

#include <algorithm>
#include <cmath>

#include "numeric/quick_roots.h"

namespace qnmasym::inline ode {
namespace {

constexpr double rejected_strain = 1.6, aimed_strain = 0.9;
constexpr double least_shrinking = 0.2, most_growth = 2.5;  // of a step, from one try to the next
constexpr double overshoot = 1.2;  // a step may be this much longer, to reach a corner
// Rounding noise makes the steps crawl, and then more bits are the cure.
constexpr double crawl_share = 0x1p-14;  // of the radius of convergence, and of the step first expected
constexpr int most_crawls = 40, most_refusals = 8;
constexpr double most_steps = 2e5, steps_per_bit = 60, steps_per_corner = 60, steps_per_expected = 8;
constexpr double steps_per_leap = 10;  // what one costs
constexpr double affordable_steps = 1e4, steps_per_far_leap = 150;
constexpr double stride_growth = 4, patience_growth = 1.6;

double length_of(Complex z) { return std::sqrt(std::norm(z)); }

}  // namespace

StepControl::StepControl(const Course& course, double slack, long precision, double share)
    : course_(&course), share_(share), reach_(2 * slack / course.rate), first_reach_(reach_) {
  if (course.corners.empty()) return;
  here_ = course.corners[0];
  steps_left_ =
      std::min(most_steps, steps_per_bit * static_cast<double>(precision) +
                               steps_per_expected * length_of(here_ - course.corners.back()) / reach_ +
                               steps_per_corner * static_cast<double>(course.corners.size()));
}

Complex StepControl::propose() {
  const Complex corner = course_->corners[corner_];
  const double remaining = length_of(corner - here_);
  const double radius = distance_to(course_->poles, here_), limit = std::min(share_ * radius, reach_);
  const bool crawls =
      limit < crawl_share * std::min({radius, 4 * first_reach_, course_->finest}) && std::isfinite(radius);
  crawls_ = crawls ? crawls_ + 1 : 0;
  reaches_corner_ = remaining <= overshoot * limit;
  length_ = reaches_corner_ ? remaining : std::min(limit, remaining / 2);
  next_ = reaches_corner_ ? corner : here_ + (corner - here_) * (length_ / remaining);
  if (--steps_left_ < 0 || crawls_ > most_crawls || (!reaches_corner_ && !(length_of(next_ - here_) > 0))) {
    failure_ = "the Taylor steps do not get through";
    next_ = here_;
  }
  return next_;
}

bool StepControl::judge(double strain) {
  // A component that vanishes on the corner cancels however short the step is, and no harm is done.
  if (reaches_corner_ && std::isfinite(strain) && strain > rejected_strain && ++refusals_ > most_refusals)
    strain = aimed_strain;
  if (!(strain <= rejected_strain)) {
    reach_ = length_ * std::max(least_shrinking, aimed_strain / strain);
    return false;
  }
  const double allowed = length_ * std::min(most_growth, aimed_strain / std::max(strain, 0.1));
  reach_ = strain < aimed_strain ? std::max(reach_, allowed) : allowed;
  is_long_ = is_long_ ||
             length_of(course_->corners.back() - next_) > std::min(steps_left_, affordable_steps) * reach_;
  here_ = next_;
  if (reaches_corner_) std::tie(corner_, refusals_) = std::pair(corner_ + 1, 0);
  if (wait_ > 0) --wait_;
  return true;
}

bool StepControl::may_leap(bool only_far) const {
  if (only_far && !is_long_) return false;
  const double least = (only_far ? steps_per_far_leap : steps_per_leap) * reach_;
  return is_walking() && std::norm(course_->corners[corner_] - here_) > least * least &&
         share_ * distance_to(course_->poles, here_) > least;
}

Complex StepControl::propose_leap() {
  const Complex corner = course_->corners[corner_];
  const double remaining = length_of(corner - here_);
  length_ = std::min({remaining, stride_, share_ * distance_to(course_->poles, here_)});
  reaches_corner_ = length_ == remaining;
  return reaches_corner_ ? corner : here_ + (corner - here_) * (length_ / remaining);
}

void StepControl::leapt(double share, Complex end) {
  const bool pays = share * length_ > steps_per_leap * reach_ / 2;
  stride_ = pays ? stride_growth * share * length_ : HUGE_VAL;
  if (pays) {
    std::tie(wait_, patience_) = std::pair(0, 2);
  } else if (wait_ == 0) {
    wait_ = patience_ = static_cast<int>(patience_growth * patience_) + 2;
  }
  if (share > 0) here_ = end;
  if (share == 1 && reaches_corner_) ++corner_;
}

}  // namespace qnmasym::inline ode
