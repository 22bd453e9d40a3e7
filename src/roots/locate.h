#pragma once

#include <vector>

#include "roots/deflation.h"

namespace qnmasym::inline roots {

struct Guess {
  Place place;
  double reach;   // the zero lies within this, and the function is analytic there
  double radius;  // it likely lies within this
  long loss = 0;  // the bits that an evaluation there is likely to lose
};

/// A zero in double precision. A multiple one occurs as often as its multiplicity.
struct Zero {
  Place place;
  double error;
  double room;  // the function is smooth on this scale
  long loss;    // at b bits, noise moves the zero by max(|z|, room) 2^(loss - b)
  long bits;    // that located it
};

/// The zeros to which each guess leads; none if it strays out of reach. `cost` grows by that of the values.
///
/// The function, less its known factors and its exponential trend, is interpolated on a circle, and the next
/// and smaller circle is drawn round the nearest zero of the polynomial. One circle is one batch. The last
/// coefficients bound the error, and no value is needed close to the zero, where a pole may hide.
std::vector<std::vector<Zero>> locate(const AnalyticFunction& function, const Domain& domain,
                                      const Deflation& deflation, const std::vector<Guess>& guesses,
                                      double& cost);

}  // namespace qnmasym::inline roots
