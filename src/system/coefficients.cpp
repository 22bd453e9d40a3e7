#include "system/coefficients.h"

#include "algebra/function/atom.h"
#include "algebra/print/notation.h"
#include "support/errors.h"
#include "system/boundary_system.h"

namespace qnmasym::inline system {

std::vector<Symbol> varying_atoms(const System& system) {
  std::vector<Scalar> entries = system.matrix.entries();
  for (const Piece& piece : system.layers.pieces)
    entries.insert(entries.end(), piece.matrix.entries().begin(), piece.matrix.entries().end());
  return algebra::varying_atoms(entries, system.variable);
}

const System& require_rational(const System& system) {
  const std::vector<Symbol> atoms = varying_atoms(system);
  if (atoms.empty()) {
    for (const Boundary& boundary : system.boundaries) {
      if (!has_atoms(boundary.point.position.value_or(0)) ||
          boundary_system(system, boundary).relations.empty())
        continue;
      throw ComputeError("the search for modes cannot take the boundary at " +
                         Notation()(*boundary.point.position) + ", a singular point that is not algebraic");
    }
    return system;
  }
  throw ComputeError("the search for modes needs coefficients that are rational in " +
                     system.variable.name() + ", and these hold " + Notation()(Scalar(atoms[0])));
}

}  // namespace qnmasym::inline system
