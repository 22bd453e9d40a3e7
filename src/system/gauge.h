#pragma once

#include <string>
#include <vector>

#include "system/system.h"

namespace qnmasym::inline system {

/// Changes to the unknowns X of Y = P X, which get the `names`. The old unknowns join the eliminated ones.
/// Throws InputError if P is singular or of the wrong size.
void apply_gauge(System& system, const Matrix& gauge, const std::vector<std::string>& names);

/// The components of a row vector times a matrix.
std::vector<Scalar> row_times(const std::vector<Scalar>& row, const Matrix& matrix);

/// Adds to System::nonzero the logged divisors that are free of the variable.
void assume_nonzero(System& system, const DivisionLog& log);

}  // namespace qnmasym::inline system
