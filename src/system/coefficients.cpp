#include "system/coefficients.h"

#include "algebra/function/atom.h"

namespace qnmasym::inline system {

std::vector<Symbol> varying_atoms(const System& system) {
  std::vector<Scalar> entries = system.matrix.entries();
  for (const Piece& piece : system.layers.pieces)
    entries.insert(entries.end(), piece.matrix.entries().begin(), piece.matrix.entries().end());
  return algebra::varying_atoms(entries, system.variable);
}

}  // namespace qnmasym::inline system
