#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "boundary/kept_space.h"
#include "modes/problem/numeric_problem.h"

namespace qnmasym::inline modes {

/// The connection between the local solutions of the two boundaries. Any of them can be brought to one point,
/// and n of them there give a minor of the connection matrix, times the Wronskian of the second boundary's
/// basis. The matching determinant is the minor of the solutions that the conditions keep.
class Connection {
 public:
  /// Some solutions of each boundary, in each lane.
  template <class T>
  using Choice = std::array<PerLane<T, KeptPtr>, 2>;

  /// The problem must outlive it. Throws ComputeError if the solutions cannot pass between the boundaries.
  explicit Connection(const NumericProblem& problem);

  const NumericProblem& problem() const { return problem_; }
  const KeptSpace& side(int index) const { return sides_[index]; }

  /// What the condition of one boundary keeps.
  template <class T>
  PerLane<T, KeptPtr> kept(int side, const Batch<T>& batch) const;
  /// Along the real axis; the independent variant meets at another point.
  Route usual_route(Variant variant) const;

  /// Solutions of one boundary at the routes' matching points.
  template <class T>
  Solutions<T> solutions(int side, const Batch<T>& batch, const PerLane<T, KeptPtr>& kept,
                         const PerLane<T, Route>& routes, Destination destination = Destination::match) const;
  /// The determinant of n solutions at the usual matching point, whatever the routes.
  template <class T>
  PerLane<T, Value> minor_of(const Batch<T>& batch, const Choice<T>& choice, const PerLane<T, Route>& routes,
                             int threads = 1) const;
  /// The determinant of one boundary's solutions and some fixed columns. It has the poles and the zeros that
  /// this boundary brings by itself.
  template <class T>
  PerLane<T, Value> alone(int side, const Batch<T>& batch, Destination destination) const;

 private:
  const NumericProblem& problem_;
  std::vector<KeptSpace> sides_;
};

/// Columns that are in no special position, whatever the other ones are.
template <class T>
Dense<T> generic_columns(int rows, int count) {
  Dense<T> columns(rows, count);
  for (int k = 1; k <= rows * count; ++k) columns.entries[k - 1] = std::polar(1.0, 0.7 * k * k);
  return columns;
}

/// The values of the determinant of as many solutions as they have components.
template <class T>
PerLane<T, Value> determinant_values(Solutions<T> solutions, double cost);

}  // namespace qnmasym::inline modes
