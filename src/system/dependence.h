#pragma once

#include <optional>

#include "system/system.h"

// What the scalars of a system depend on, and their values at a point.
namespace qnmasym::inline system {

/// On the frequency itself, or through a separation constant.
bool depends_on_frequency(const Scalar& value, const System& system);
bool depends_only_on_parameters(const Scalar& value, const System& system);
/// The factors that depend on the variable, also through a function of it.
Denominator varying_factors(Denominator denominator, Symbol variable);
/// The entries of all pieces, jumps and conditions, and the positions of the breaks and the boundaries.
std::vector<Scalar> posed_scalars(const System& system);
/// The names that it has given a meaning.
std::vector<std::string> names_in(const System& system);
/// Whether the frequency stands in a piece, a jump or a condition.
bool holds_frequency(const System& system);

/// The entries at a position of the variable. Nothing if one of them may have a pole or a branch point there,
/// for generic values of the other symbols.
std::optional<Matrix> regular_value(const Matrix& matrix, const Scalar& position, const System& system);

}  // namespace qnmasym::inline system
