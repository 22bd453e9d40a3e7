#pragma once

#include <array>
#include <optional>
#include <vector>

#include "roots/interpolant.h"
#include "roots/refine.h"

// All the zeros in a disc, from the Taylor polynomial of the function less its known factors. By Rouché's
// theorem the two have equally many, as the polynomial's error on the rim is far under its size there.
namespace qnmasym::inline roots {

/// Which sheet is meant, while the cuts move with a parameter.
struct Bearing {
  Complex from;                 // as in Place
  std::vector<Complex> points;  // the singular ones at the time; empty if they have not moved

  /// If `from` faces the side of a cut: 1 on its left, and -1 on its right. Else 0. `now` are the singular
  /// points.
  int side_of(const Cut& cut, const std::vector<Complex>& now) const;
};

/// Some zeros that lie together, and what surrounds them.
struct View {
  Complex mean;
  double spread;  // their largest distance from it
  double room;    // to the nearest other zero, or at most the radius
  /// The first two Taylor coefficients of log f there, with those zeros divided out: minus the sums of 1/d
  /// and of 1/(2 d^2) over all the other zeros, however far. First without the known factors, then with them.
  std::array<std::array<Complex, 2>, 2> slopes;
  /// That logarithm itself, in the same two ways.
  std::array<Complex, 2> levels{};
};

struct Sighting {
  Complex centre, from;
  double radius;
  long loss;  // the bits that an evaluation loses
  Domain domain;
  std::vector<KnownFactor> factors;
  Interpolant circle;
  std::vector<Zero> zeros{};

  /// Puts first the zeros that are nearest to a point.
  void sort_from(Complex z);
  /// Of the first zeros.
  View view(size_t count) const;
  /// The largest radius that the next circle is likely to bear.
  double next_radius() const;
  bool is_bounded_by_a_singular_point() const;
};

/// The disc is made smaller, up to so many times, until the polynomial serves. Throws ComputeError.
Sighting sight(AnalyticFunction& function, Complex centre, double radius, long loss, const Bearing& bearing,
               int tries);

}  // namespace qnmasym::inline roots
