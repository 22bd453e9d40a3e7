#pragma once

#include "modes/model.h"

namespace qnmasym::inline modes {

/// Where the two sides meet, and the units of the problem. They affect the cost and the region searched
/// first, never the value of a mode.
struct Layout {
  double match = 0;    // the value of r, near the peak of the potential
  double length = 1;   // its distance from the nearest boundary, or the width of the potential
  double scale = 1;    // the frequency that balances the other terms there
  double gravity = 0;  // the larger surface gravity of the boundaries that are regular horizons
};

/// Throws InputError if a boundary is not real.
Layout lay_out(const Model& model, const Evaluator& evaluate);

}  // namespace qnmasym::inline modes
