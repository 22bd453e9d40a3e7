#pragma once

#include <array>
#include <memory>
#include <vector>

#include "ode/analytic_source.h"
#include "ode/fading.h"
#include "ode/path.h"
#include "ode/rational_source.h"
#include "support/errors.h"

namespace qnmasym::inline boundary {

struct BoundaryAlgebra;
class Planner;
class Segment;

/// The part of a segment that solutions pass, at one set of parameter values.
struct Passage {
  const BoundaryAlgebra& side;
  const Segment& segment;
  const Evaluator& evaluate;
  const Arguments& sample;  // arguments that are not special
  double origin;            // of the segment's coordinate
  double first, last;       // in that coordinate; the first may be infinite
  double length;            // a typical distance in r

  bool holds(Complex u) const;
};

/// What lies on and beside a passage.
struct SegmentSurvey {
  Obstacles fixed;
  bool moving_points_branch = false;
  std::shared_ptr<const Fading> fading{};
  std::shared_ptr<const Planner> planner{};  // in the first segment
};

/// A true singular point lies between the boundaries.
class BlockedPassage : public ComputeError {
 public:
  /// The cause has a {} for the name of the variable, and one for the position.
  BlockedPassage(const char* cause, Symbol variable, double r);
  /// The same at another position.
  BlockedPassage moved_to(double r) const { return {cause_, variable_, r}; }
  double position() const { return position_; }

 private:
  const char* cause_;
  Symbol variable_;
  double position_;
};

/// All that depends on the kind of the coefficients. A new kind implements this and CoefficientSource.
class SegmentMethods {
 public:
  virtual ~SegmentMethods() = default;

  virtual const CoefficientSource& source() const = 0;
  virtual const CoefficientSource& trace() const = 0;
  /// Throws BlockedPassage. Not for use from several threads.
  virtual SegmentSurvey survey(const Passage& passage) const = 0;
  /// The equations without denominators, if they have such a form.
  virtual const RationalSource* rational() const { return nullptr; }
  /// What gives the terms that a local model lacks, if the series need one.
  virtual const AnalyticSource* remainder() const { return nullptr; }
};

std::shared_ptr<const SegmentMethods> rational_methods(const System& piece, const Coordinate& coordinate);
std::shared_ptr<const SegmentMethods> analytic_methods(const System& piece, const Coordinate& coordinate,
                                                       const AnalyticSource::Stretch& stretch,
                                                       const Valuation& values);

/// A stretch of the real axis with one set of coefficients. The first from a boundary has that boundary's
/// coordinate, and each other one has its origin at the break by which it is entered.
class Segment {
 public:
  /// The first has no `entry`, and the last no `exit`.
  Segment(System piece, Coordinate coordinate, const Break* entry, const Break* exit, bool upwards,
          const AnalyticSource::Stretch& stretch, const Valuation& values);

  const System& system() const { return piece_; }
  const Coordinate& coordinate() const { return coordinate_; }
  const SegmentMethods& methods() const { return *methods_; }
  const CoefficientSource& source() const { return methods_->source(); }
  /// For the determinant of all solutions, which obeys w' = tr(A) w.
  const CoefficientSource& trace() const { return methods_->trace(); }
  const RationalSource* rational() const { return methods_->rational(); }
  /// The r at which it is entered, then by columns any matrix that takes Y across.
  const Formulas& entry() const { return entry_; }
  /// Where a match enters it: by columns, the rows that multiply the Y left behind and then its own, or the
  /// amplitudes of a SingularEntry. They are match_count() in number, which is otherwise 0.
  const Formulas& match() const { return match_; }
  int match_count() const { return match_count_; }
  /// Brings the rows to echelon form, so that they are independent wherever they are finite. Logs divisors.
  void set_match(const Matrix& rows);
  /// The u at which it is left, from the exact difference of the positions.
  const Formulas& exit() const { return exit_; }

 private:
  System piece_;
  Coordinate coordinate_;
  std::shared_ptr<const SegmentMethods> methods_;
  Formulas entry_, exit_, match_;
  int match_count_ = 0;
};

/// The matrix among the values of Segment::entry().
template <class T>
Dense<T> jump_of(const std::vector<T>& entry) {
  Dense<T> jump(static_cast<int>(std::lround(std::sqrt(entry.size() - 1))), 0);
  jump.entries.assign(entry.begin() + 1, entry.end());
  return jump;
}

}  // namespace qnmasym::inline boundary
