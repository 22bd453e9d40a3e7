#pragma once

#include <functional>
#include <optional>

#include "continuation/family.h"
#include "roots/tracking.h"

namespace qnmasym::inline continuation {

/// A mode, as the parameters move.
struct Branch {
  Forecast place;
  std::optional<Ending> ending{};
  std::string loss{};  // the ending in words: "meets another near a = 0.25, where omega = -0.5*I"
  int splits = 0;      // as in ZeroTrack
  std::vector<std::string> crossings{};  // where it went straight through another in the last move: "a = 0.5"

  /// With the failure that ended it, if one did.
  std::string whole_loss() const;
  /// Whether a mode is this one.
  bool is(const Mode& mode) const;
};

/// Some modes of a family, carried from one point to the next. A copy goes its own way.
class Branches {
 public:
  using Horizon = std::function<ParameterPoint()>;

  /// Modes that agree to the digits have met.
  Branches(const ProblemFamily& family, ParameterPoint point, int digits)
      : family_(&family), point_(std::move(point)), options_{digits} {}

  const ParameterPoint& point() const { return point_; }
  size_t size() const { return branches_.size(); }
  const Branch& operator[](size_t index) const { return branches_[index]; }
  int resolved_digits() const { return options_.resolved_digits(); }
  /// They take effect on the next leg.
  TrackOptions& options() { return options_; }

  /// At the present point.
  void add(const Mode& mode);
  void add(Forecast place);
  void remove(size_t index);
  /// Finds what surrounds each mode at the present point.
  void look();
  /// `horizon` gives a point on the same line, at or beyond this one. The steps towards it do not depend on
  /// the points at which they are asked to stop, and serve later calls too.
  void move_to(const ParameterPoint& point, const Horizon& horizon = {});

 private:
  void start_leg(ParameterPoint end);
  void follow_to(const ParameterPoint& point, const Rational& t);
  std::string describe(const Ending& ending) const;
  std::string place_of(const Rational& t) const;

  const ProblemFamily* family_;
  ParameterPoint point_;
  TrackOptions options_;
  std::optional<Leg> leg_;
  Rational t_;
  std::vector<Branch> branches_;
  std::vector<ZeroTrack> tracks_;  // one to a branch
};

/// The members of a followed mode's group, as refine_group gives them, in a problem at or very near its
/// point.
std::vector<Mode> refined_group(const ModeProblem& problem, Forecast place, int digits);

/// That a mode was taken straight through another at a place, from which so many digits do not tell it.
std::string crossing_remark(const std::string& place, int digits);

/// For messages, without a part that is too small to show.
std::string rough_text(Complex z, int digits = 6);
/// "a = 0.5, b = 2", to six digits, of the values for which `is_shown`.
std::string describe(const ProblemFamily& family, const ParameterPoint& point,
                     const std::function<bool(size_t)>& is_shown);

}  // namespace qnmasym::inline continuation
