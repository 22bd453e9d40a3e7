#include "system/coefficients.h"

#include "algebra/function/atom.h"
#include "algebra/print/notation.h"
#include "support/errors.h"

namespace qnmasym::inline system {

std::vector<Symbol> varying_atoms(const System& system) {
  std::vector<Scalar> entries = system.matrix.entries();
  for (const Piece& piece : system.layers.pieces)
    entries.insert(entries.end(), piece.matrix.entries().begin(), piece.matrix.entries().end());
  return algebra::varying_atoms(entries, system.variable);
}

const System& require_rational(const System& system) {
  const std::vector<Symbol> atoms = varying_atoms(system);
  if (atoms.empty()) return system;
  throw ComputeError("the search for modes needs coefficients that are rational in " +
                     system.variable.name() + ", and these hold " + Notation()(Scalar(atoms[0])));
}

}  // namespace qnmasym::inline system
