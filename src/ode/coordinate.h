#pragma once

#include "ode/formulas.h"
#include "system/system.h"

namespace qnmasym::inline ode {

/// The variable u that suits one boundary.
///
/// The region lies along the real axis. A finite regular boundary r0 is at u = 0, with u = sign (r - r0). Any
/// other is at u = +infinity, with u = sign r, or u = sign/(r - r0) at a finite irregular one.
struct Coordinate {
  Coordinate(const Point& point, int direction, bool irregular, const std::vector<Symbol>& arguments)
      : origin(point.position.value_or(0)),
        sign(direction),
        far(irregular || !point.position),
        inverted(irregular && point.position),
        starts_at_boundary(!far),
        origin_value(arguments) {
    origin_value.add(origin);
  }

  /// u = direction (r - entry), for a piece that starts at a break.
  Coordinate(const Scalar& entry, int direction, const std::vector<Symbol>& arguments)
      : Coordinate({"", entry}, direction, false, arguments) {
    starts_at_boundary = false;
  }

  /// The u of a value of r.
  template <class T>
  T operator()(const T& r, const Evaluator& evaluate, const Batch<T>& batch) const {
    const T shifted = (r - evaluate(origin_value, batch)[0]).scaled(sign);
    return inverted ? inverse(shifted) : shifted;
  }
  /// The same in double precision, and its inverse, given r0.
  Complex operator()(Complex r, double r0) const {
    const Complex shifted = (r - r0) * static_cast<double>(sign);
    return inverted ? 1.0 / shifted : shifted;
  }
  Complex variable(Complex u, double r0) const {
    return r0 + static_cast<double>(sign) * (inverted ? 1.0 / u : u);
  }
  /// du/dr
  Complex slope(Complex u) const { return static_cast<double>(sign) * (inverted ? -u * u : 1.0); }

  Scalar origin;  // r0, or 0 at infinity
  int sign;
  bool far;                 // whether the boundary is at u = infinity
  bool inverted;            // whether u = sign/(r - r0)
  bool starts_at_boundary;  // whether the boundary is at u = 0
  Formulas origin_value;
};

}  // namespace qnmasym::inline ode
