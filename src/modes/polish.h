#pragma once

#include <optional>

#include "modes/deflation.h"
#include "modes/determinant.h"

namespace qnmasym::inline modes {

/// A zero of the determinant, to about eight digits if it is simple.
struct Zero {
  Complex omega;
  long loss = 0;  // the bits that an evaluation nearby loses
};

struct Guess {
  Complex omega;
  double reach;     // the zero lies within this
  Complex drift{};  // d(log D)/d(omega) there, without the zero
  long loss = 4;
};

/// Muller's iteration on the deflated determinant. None if it strays out of reach, or
/// does not settle.
std::optional<Zero> polish(const Determinant& determinant, const Deflation& deflation, const Guess& start);

}  // namespace qnmasym::inline modes
