#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "boundary/path/planner.h"
#include "boundary/series/series.h"
#include "ode/stepper.h"

namespace qnmasym::inline boundary {

/// How far solutions are carried from their boundary.
enum class Destination : std::uint8_t {
  match,        // to the matching point
  first_match,  // no farther than to the first break with a match, before which they are a basis of their own
  series,  // not at all: they are summed at a fixed point inside the disc of convergence, whatever cancels
};

/// Brings some local solutions of one boundary to a matching point, through the segments between. Their
/// exterior product is analytic in the arguments.
class KeptSpace {
 public:
  /// Both must outlive it. `match` is the usual matching point, `length` a typical distance, and `sample`
  /// some arguments that are not special. Throws BlockedPassage.
  KeptSpace(const BoundaryAlgebra& side, const Evaluator& evaluate, double match, double length,
            const Arguments& sample);

  /// A lane with nothing kept fails. The routes' departures are those of this boundary.
  template <class T>
  Solutions<T> solutions(const Batch<T>& batch, const PerLane<T, KeptPtr>& kept,
                         const PerLane<T, Complex>& matches, const PerLane<T, Departure>& departures,
                         Destination destination = Destination::match) const;
  /// The same at the end of an earlier segment than that of the matching point, before its break.
  template <class T>
  Solutions<T> solutions_to_break(const Batch<T>& batch, const PerLane<T, KeptPtr>& kept,
                                  size_t segment) const;
  /// Those of the SingularEntry, each with its own scale, at values of r beside the matching point.
  template <class T>
  Solutions<T> entered_solutions(const Batch<T>& batch, const PerLane<T, Complex>& matches) const;
  /// The determinant of any n solutions at the usual matching point, over that at another point of its
  /// segment.
  template <class T>
  Solutions<T> liouville_factor(const Batch<T>& batch, const PerLane<T, Complex>& matches) const;
  /// Series::resonant_term for one kept branch of a regular boundary, at about the radius of convergence.
  template <class T>
  Dense<T> resonant_term(const Batch<T>& batch, const Kept& kept, int branch) const;
  /// Carries solutions along the real axis within one segment, between values of r.
  template <class T>
  void carry(Solutions<T>& solutions, const Batch<T>& batch, size_t segment, const T& from,
             const T& to) const;

  /// The first segment that is entered by a match, or their number.
  size_t first_match() const;
  /// The segment that holds a value of r.
  size_t segment_of(double r) const;
  /// Of the coordinate of a segment.
  double origin(size_t segment = 0) const { return origins_[segment]; }
  const Planner& planner() const { return *surveys_[0].planner; }
  /// In that coordinate.
  const Obstacles& fixed_obstacles(size_t segment = 0) const {
    return is_entered(segment) ? entered_->fixed_obstacles(segment - surveys_.size())
                               : surveys_[segment].fixed;
  }
  std::vector<Complex> moving_poles(const Arguments& arguments) const;
  /// Whether the matrix is rational and grows no faster than the solutions vary, so that rounding does not
  /// grow towards the boundary.
  bool is_tame() const {
    return side_.irregular ? shifts_.has_value() : side_.segments[0].rational() != nullptr;
  }
  /// Whether the solutions branch at singular points that move with the frequency.
  bool has_moving_branch_points() const { return moving_points_branch_; }
  /// Whether a path to a complex matching point passes every branch point as the real axis does.
  bool allows(const BranchSet& branches, Complex match, Departure departure) const;

 private:
  /// The u of values of r in a segment. Far from r = 0, the origin is subtracted before anything is rounded.
  template <class T>
  T in_coordinate(size_t segment, const T& r, const Batch<T>& batch) const;
  /// Along the real axis, between values of u, with the equations of the segment or of its trace.
  template <class T>
  void step(Solutions<T>& solutions, const Batch<T>& batch, size_t segment, const CoefficientSource& source,
            const T& start, const T& end) const;
  template <class T>
  Obstacles obstacles(size_t segment, const LocalCoefficients<T>& coefficients, int l) const;
  /// With the detours, and the boundary itself among the poles.
  Course course(size_t segment, const std::vector<Complex>& corners, Obstacles around, Variant variant,
                double rate) const;
  /// The lanes keep the same columns of the same families.
  template <class T>
  Solutions<T> through_first_segment(const Batch<T>& batch, const PerLane<T, KeptPtr>& kept, const T& end,
                                     const PerLane<T, Departure>& departures, Destination destination) const;
  /// The same for any lanes.
  template <class T>
  Solutions<T> in_first_segment(const Batch<T>& batch, const PerLane<T, KeptPtr>& kept, const T& end,
                                const PerLane<T, Departure>& departures, Destination destination) const;
  /// Over the break by which a segment is entered.
  template <class T>
  void enter(Solutions<T>& solutions, const Batch<T>& batch, size_t segment) const;
  /// From the end of the first segment to that of the `last`.
  template <class T>
  void cross_segments(Solutions<T>& solutions, const Batch<T>& batch, size_t last) const;
  bool is_entered(size_t segment) const { return entered_ && segment >= surveys_.size(); }

  const BoundaryAlgebra& side_;
  const Evaluator& evaluate_;
  double match_, length_;
  std::vector<double> origins_;               // after the first, the r at which each segment is entered
  std::vector<SegmentSurvey> surveys_;        // as far as the matching point, or the SingularEntry
  std::shared_ptr<const KeptSpace> entered_;  // from there on
  std::vector<KeptPtr> entered_solutions_;
  bool moving_points_branch_ = false;
  std::optional<std::vector<int>> shifts_;  // for JointSeries
};

}  // namespace qnmasym::inline boundary
