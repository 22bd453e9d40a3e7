#include "theory/dirac.h"

#include "algebra/function/relations.h"

namespace qnmasym::inline theory {

// Weyl's equation is conformally invariant, so it sees only the tortoise coordinate x and the ratio A/C of
// -g_tt to the sphere's area: dR±/dx = ±I omega R± + k sqrt(A/C) R∓. The unknowns are psi1 = R+ and
// psi2 = R-/sqrt(A), which leaves no root of A. A term in dt dr shifts the time by the integral of g_tr/A.
PerturbationEquations dirac_equations(const SphericalMetric& metric, const Scalar& k, const Scalar& frequency,
                                      const RadialAlgebra& algebra) {
  const Scalar A = -metric.tt, i_omega = Scalar::imaginary_unit() * frequency;
  const Scalar lapse = algebra.power(simplified(metric.plane_determinant()), Rational(1, 2));  // A dx/dr
  const Scalar mixing = k * lapse / algebra.power(metric.sphere, Rational(1, 2));
  std::vector<Combination> equations{
      {{{0, 1}, A}, {{0, 0}, -i_omega * (metric.tr + lapse)}, {{1, 0}, -mixing * A}},
      {{{1, 1}, A}, {{1, 0}, algebra.derivative(A) / 2 - i_omega * (metric.tr - lapse)}, {{0, 0}, -mixing}}};
  for (Combination& equation : equations)
    std::erase_if(equation, [](const auto& term) { return term.second.is_zero(); });
  return {{"psi1", "psi2"}, equations};
}

}  // namespace qnmasym::inline theory
