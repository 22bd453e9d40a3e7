#pragma once

#include <optional>

#include "algebra/field/valuation.h"
#include "system/system.h"

// Numerical values, for the choices that algebra leaves open: a sign, or one of several roots.
namespace qnmasym::inline system {

/// The parameters at their values, or at arbitrary positive ones if they have none; the frequency arbitrary.
Valuation sample_values(const System& system);

/// Values near those, at which nothing vanishes by chance.
Valuation generic_values(const System& system);
/// The values with the first root for each Root::any generator of the tower; of a square root, the principal.
Valuation with_principal_roots(Valuation values, const FieldPtr& top);
/// The parameters that are symbols.
SymbolSet parameter_symbols(const System& system);

/// Where a point lies on the real axis, which ends at both infinities. Nothing if it lies off the axis.
std::optional<double> real_position(const Point& point, const Valuation& sample);

/// A place strictly between two different positions, and unlikely to be special.
double interior(double a, double b);

/// The real part of a function of the variable at one place.
double real_value(const Scalar& function, Symbol variable, double place, Valuation sample);

/// The assumptions in System::nonzero that the parameters' own values break.
std::vector<Scalar> broken_assumptions(const System& system);

}  // namespace qnmasym::inline system
