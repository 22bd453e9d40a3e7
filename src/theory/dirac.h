#pragma once

#include "theory/generic_functions.h"
#include "theory/theory.h"

namespace qnmasym::inline theory {

/// The radial equations of a massless test spinor whose harmonic has the eigenvalue k = ±(j + 1/2).
PerturbationEquations dirac_equations(const SphericalMetric& metric, const Scalar& k, const Scalar& frequency,
                                      const RadialAlgebra& algebra);

}  // namespace qnmasym::inline theory
