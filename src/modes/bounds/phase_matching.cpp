#include "modes/bounds/phase_matching.h"

#include "algebra/function/atom.h"

namespace qnmasym::inline modes {

double bragg_frequency(const NumericProblem& problem, LocalWaves& waves) {
  const BoundaryAlgebra& side = problem.symbolic->sides[problem.symbolic->sides[0].lower ? 0 : 1];
  const Precision precision(Effort::double_bits);
  TurningFrequencies turning(waves, problem.layout.profile);
  double found = 0;
  for (size_t layer = 0; layer < side.segments.size(); ++layer) {
    const System& piece = side.segments[layer].system();
    for (const Symbol symbol : varying_atoms(piece.matrix.entries(), piece.variable)) {
      const Atom& atom = *atom_of(symbol);
      const bool is_exponential = atom.kind == Atom::Kind::exp;
      if ((!is_exponential && atom.kind != Atom::Kind::sin && atom.kind != Atom::Kind::cos) ||
          moves(atom.argument, piece))
        continue;
      const Scalar slope = atom.argument.derivative(piece.variable);
      Valuation values = problem.evaluate.parameters();
      for (const Turning& one : problem.layout.profile) {
        if (waves.layer_of(one.site) != layer) continue;
        values.place(piece.variable, one.site.r);
        const Complex rate = values(slope).to_complex();
        const double length = 2 / std::abs(is_exponential ? rate.imag() : rate.real());
        if (length < one.site.length && one.frequency <= problem.layout.reach)
          found = std::max(found, turning({one.site.r, length}).frequency);
      }
    }
  }
  return found;
}

double crossing_frequency(const NumericProblem& problem, LocalWaves& waves) {
  constexpr double far = 0x1p36, equal_speeds = 1e-4, margin = 0.5;
  const int size = waves.size(Site{problem.layout.match, 1});
  if (size <= 2 || std::ranges::any_of(problem.symbolic->sides, &BoundaryAlgebra::lets_waves_out)) return 0;
  const Layout& layout = problem.layout;
  const Dispersion relation = waves.at({layout.match, layout.length}, aside * (far * layout.reach));
  const std::vector<Complex> rates = relation.rates();
  double gap = HUGE_VAL;
  for (const Complex a : rates) {
    for (const Complex b : rates) {
      // Rounding parts m equal roots by the m-th root of its size.
      const double least = std::max(equal_speeds, 2 * std::pow(1e-15, 2.0 / size));
      if (const double share = std::abs(a - b) / std::abs(a); share > least) gap = std::min(gap, share);
    }
  }
  // The squares of the wave numbers differ by 2 gap omega^2, and the potentials by twice the reach squared.
  return margin * layout.reach / std::sqrt(gap);
}

}  // namespace qnmasym::inline modes
