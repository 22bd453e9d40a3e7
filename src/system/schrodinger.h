#pragma once

#include "system/system.h"

namespace qnmasym::inline system {

/// d^2 psi/dr*^2 + (omega^2 - V) psi = 0, with Y = a P (psi, dpsi/dr*).
///
/// Everything is rational in r except possibly two factors, which are 1 in the usual cases: the square root
/// of `radicand`, and the function a.
struct SchrodingerForm {
  Scalar potential;     // V
  Scalar tortoise;      // dr/dr* = tortoise sqrt(radicand)
  Scalar radicand = 1;  // its root multiplies the second column of P as well
  Matrix gauge;         // P
  Scalar scale_rate;    // a'/a

  /// (dr/dr*)^2
  Scalar tortoise_squared() const { return tortoise * tortoise * radicand; }
};

/// Finds the form of a 2x2 system M0 + omega^2 M2, or of one that becomes such when its second unknown is
/// multiplied or divided by omega, or when a shift of time is undone. Throws ComputeError, with the reason,
/// if there is none.
SchrodingerForm schrodinger_form(const System& system);

}  // namespace qnmasym::inline system
