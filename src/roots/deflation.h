#pragma once

#include <span>
#include <vector>

#include "roots/function.h"

namespace qnmasym::inline roots {

/// The poles and zeros that are known, in double precision, to be divided out of a function.
struct Deflation {
  struct Factor {
    Place place;
    int order;
  };
  std::vector<Factor> factors;

  /// Those within a distance of a place that no cut parts from it.
  Deflation near(const Place& place, double distance, const Domain& domain) const;
  /// The logarithm of the product of (z - at)^order, up to multiples of 2 pi I.
  Complex log(Complex z) const;
};

}  // namespace qnmasym::inline roots
