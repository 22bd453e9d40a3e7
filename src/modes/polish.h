#pragma once

#include <optional>

#include "modes/deflation.h"
#include "modes/determinant.h"

namespace qnmasym {

/// A zero of the determinant, to about eight digits if it is simple.
struct Zero {
  Complex omega;
  long loss = 0;  // the bits that an evaluation nearby loses
};

/// Muller's iteration on the deflated determinant. None if it strays farther than `reach` from the guess, or
/// does not settle.
std::optional<Zero> polish(const Determinant& determinant, const Deflation& deflation, Complex guess,
                           double reach, long loss = 4);

}  // namespace qnmasym
