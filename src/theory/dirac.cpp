#include "theory/dirac.h"

#include "algebra/function/relations.h"

namespace qnmasym::inline theory {

// Weyl's equation is conformally invariant, so it sees only the tortoise coordinate x and V =
// -g_tt/g_thetatheta: dR±/dx = ±I omega R± + k sqrt(V) R∓. The unknowns are psi1 = R+ and psi2 = R-/sqrt(V),
// which leaves no root of V and keeps them of one size at an anti-de Sitter boundary. A term in dt dr shifts
// the time by a function of r.
PerturbationEquations dirac_equations(const SphericalMetric& metric, const Scalar& k, const Scalar& frequency,
                                      const RadialAlgebra& algebra) {
  const Scalar A = -metric.tt, V = A / metric.sphere, i_omega = Scalar::imaginary_unit() * frequency;
  const Scalar lapse = algebra.power(simplified(metric.plane_determinant()), Rational(1, 2));  // A dx/dr
  std::vector<Combination> equations{
      {{{0, 1}, A}, {{0, 0}, -i_omega * (metric.tr + lapse)}, {{1, 0}, -k * lapse * V}},
      {{{1, 1}, A},
       {{1, 0}, metric.sphere * algebra.derivative(V) / 2 - i_omega * (metric.tr - lapse)},
       {{0, 0}, -k * lapse}}};
  for (Combination& equation : equations)
    std::erase_if(equation, [](const auto& term) { return term.second.is_zero(); });
  return {{"psi1", "psi2"}, equations};
}

}  // namespace qnmasym::inline theory
