#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "boundary/local_family.h"
#include "ode/analytic_source.h"
#include "ode/rational_source.h"

namespace qnmasym::inline boundary {

/// A stretch of the real axis with one set of coefficients, in the coordinate of one boundary.
class Segment {
 public:
  /// `entry` is the break by which it is entered from the boundary's side; the first has none.
  Segment(System piece, const Coordinate& coordinate, const Break* entry, bool upwards,
          const AnalyticSource::Stretch& stretch, const Valuation& values);

  const System& system() const { return piece_; }
  const CoefficientSource& source() const { return *source_; }
  /// For the determinant of all solutions, which obeys w' = tr(A) w.
  const CoefficientSource& trace() const { return *trace_; }
  /// Null unless the coefficients are rational.
  const RationalSource* rational() const { return dynamic_cast<const RationalSource*>(source_.get()); }
  /// Null if they are.
  const AnalyticSource* analytic() const { return dynamic_cast<const AnalyticSource*>(source_.get()); }
  /// The r at which it is entered, then by columns any matrix that takes Y across.
  const Formulas& entry() const { return entry_; }

  /// Whether every solution is single-valued round the singular points of rational()->poles()[index], as the
  /// exact algebra decides. With `r`, only the one there and its conjugates count. Unless the answer is
  /// `decisive`, a no may mean that it takes too long to tell. Not for use from several threads.
  bool is_apparent(size_t index, std::optional<Complex> r, const Evaluator& evaluate, bool decisive) const;

 private:
  System piece_;
  std::shared_ptr<const CoefficientSource> source_, trace_;
  Formulas entry_;
  mutable std::map<size_t, std::vector<Polynomial>> factors_;
  mutable std::map<std::tuple<size_t, size_t, bool>, bool> verdicts_;
};

/// The matrix among the values of Segment::entry().
template <class T>
Dense<T> jump_of(const std::vector<T>& entry) {
  Dense<T> jump(static_cast<int>(std::lround(std::sqrt(entry.size() - 1))), 0);
  jump.entries.assign(entry.begin() + 1, entry.end());
  return jump;
}

/// The symbolic work at one boundary. Nothing after it touches the algebra but to evaluate.
struct BoundaryAlgebra {
  /// `values` order the layers.
  BoundaryAlgebra(const System& whole, int index, bool on_the_left, const Valuation& values, Wanted wanted);

  std::vector<Scalar> relations;  // what was taken to be zero, as in BoundarySystem
  SideConditions assumed;         // by the expansion of coefficients that are not rational
  System local;                   // the piece at the boundary, over a field that holds its position
  Boundary boundary;
  bool lower;  // whether it is the one with the lesser r
  bool irregular = false;
  int ramification = 1;  // common to all families
  std::vector<LocalFamily> families;
  /// Polynomials in the frequency at whose zeros the kept solutions may have poles or fail to be independent.
  std::vector<Polynomial> degeneracies;
  Coordinate coordinate;
  std::vector<Segment> segments;  // from here to the other boundary

 private:
  /// Returns the coordinate that suits the solutions.
  Coordinate expand_solutions(Wanted wanted);
};

}  // namespace qnmasym::inline boundary
