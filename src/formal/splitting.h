#pragma once

#include "formal/series.h"

namespace qnmasym::inline formal {

struct Splitting {
  Matrix basis;  // constant; it makes the leading matrix block diagonal, with the wanted block first
  MatrixSeries block;
};

/// The splitting lemma, for one block: the subsystem on which the leading matrix has the roots of `factor` as
/// its eigenvalues. `size` is their number, with multiplicities.
Splitting split(const MatrixSeries& a, const Polynomial& factor, int size);

}  // namespace qnmasym::inline formal
