#pragma once

#include "continuation/family.h"

namespace qnmasym::inline continuation {

/// Gives each mode of the problem at a point the Taylor coefficients that the family's question asks for.
/// What cannot be delivered is noted as missing.
///
/// The mode is followed towards the centre, and interpolated at Chebyshev points of a short stretch
/// beside it, at a precision that pays for the cancellation. The stretch shrinks until two in turn give the
/// same coefficients. The parameter stays on a real line, so it may move a boundary, and the centre itself is
/// not needed, so the problem may degenerate there.
void add_series(const ProblemFamily& family, const ParameterPoint& point, const ModeProblem& problem,
                Digits digits, Spectrum& spectrum);

}  // namespace qnmasym::inline continuation
