#pragma once

#include <vector>

#include "boundary/local_family.h"
#include "boundary/segment.h"

namespace qnmasym::inline boundary {

/// A layer that is singular where a match enters it, as a star is at its surface. There the match acts on the
/// amplitudes of the local solutions for which its terms have limits.
struct SingularEntry {
  size_t segment;
  std::shared_ptr<const BoundaryAlgebra> algebra;  // with that point as its boundary
  std::vector<std::pair<int, int>> solutions;      // their families and columns
};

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
  std::vector<Segment> segments;                // from here to the other boundary
  std::optional<SingularEntry> singular_entry;  // the first one

  /// Whether the condition keeps waves that leave, as `regular` does at a horizon in ingoing coordinates.
  bool lets_waves_out() const;

 private:
  /// Returns the coordinate that suits the solutions.
  Coordinate expand_solutions(Wanted wanted);
  /// For the last segment so far, which is entered at that break.
  void enter_singular_layer(System whole, int index, const Break& edge, const Valuation& values);
};

}  // namespace qnmasym::inline boundary
