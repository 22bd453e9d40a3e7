#pragma once

#include <map>

#include "algebra/function/atom.h"

// Functions of scalars, at their principal values. Each gives an atom, unless the value is plainly simpler.
namespace qnmasym::inline algebra {

Scalar pi_value();
Scalar exp_of(const Scalar& argument);
Scalar log_of(const Scalar& argument);
/// It adjoins no algebraic number: 2^(1/2) is an atom here.
Scalar power_of(const Scalar& base, const Scalar& exponent);
Scalar sin_of(const Scalar& argument);
Scalar cos_of(const Scalar& argument);
Scalar atan_of(const Scalar& argument);
Scalar erf_of(const Scalar& argument);
/// The function of an atom, at another argument.
Scalar applied_to(const Atom& atom, const Scalar& argument);

/// Replaces indeterminates all at once, without looking into atoms. No algebraic number may depend on them.
Scalar replaced(const Scalar& value, const std::map<Symbol, Scalar>& replacements);
/// `value` with `replacement` for a symbol, in the arguments of its atoms too.
Scalar composed(const Scalar& value, Symbol symbol, const Scalar& replacement);

}  // namespace qnmasym::inline algebra
