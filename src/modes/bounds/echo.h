#pragma once

#include "modes/determinant/determinant.h"

// At large frequencies D is the Wronskian of waves that cross the medium whole. So the solutions that make it
// up must reach the matching point as such waves. They come from the integration and the waves from the
// dispersion relation, so this tests the bounds by other means: whatever could bind or trap a mode of higher
// frequency reflects strongly.
namespace qnmasym::inline modes {

/// A larger echo breaks that law.
constexpr double lawful_echo = 0.5;

/// The amplitude of the dropped waves beside the kept ones, in the solutions of a boundary that lets waves
/// out, at a real frequency. It is 0 where the waves at the matching point are too long to be told apart.
double echo_of(const Determinant& determinant, int side, double frequency);

}  // namespace qnmasym::inline modes
