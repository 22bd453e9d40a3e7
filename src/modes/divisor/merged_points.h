#pragma once

#include "modes/determinant/determinant.h"

namespace qnmasym::inline modes {

/// At `omega` a moving singular point has merged with a regular boundary, and changed its exponents. Whether
/// more solutions than at nearby frequencies then have the kept form: x^exponent times a power series.
/// The frequency is exact to 384 bits.
bool keeps_more_solutions(const Determinant& determinant, int side, const Ball& omega, Complex from);

}  // namespace qnmasym::inline modes
