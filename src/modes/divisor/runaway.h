#pragma once

#include "modes/determinant/determinant.h"

// At some frequencies a moving singular point runs into an irregular boundary. The series there must start
// beyond it, so the determinant grows ever more costly on the way to such a frequency.
namespace qnmasym::inline modes {

/// How far to keep off a frequency; `least` if nothing runs away there.
double runaway_radius(const Determinant& determinant, Complex point, double least);

struct RunawayHole {
  double radius;
  bool hides_a_zero;
};

/// Shrinks the square of that radius until no zero lies in it beside its centre, as far as the cost allows.
/// If the matrix `is_regular` at the matching point, one at the very centre shows too.
RunawayHole cleared_of_zeros(const Determinant& determinant, const Place& centre, double radius,
                             bool is_regular, int threads);

}  // namespace qnmasym::inline modes
