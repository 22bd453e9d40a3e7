#pragma once

#include <vector>

#include "algebra/field/polynomial.h"

namespace qnmasym::inline algebra {

struct IrreducibleFactor {
  Polynomial polynomial;  // monic and irreducible
  int multiplicity;
};

/// Factors p over a field that holds its coefficients, lowest degree first. What it divides by on the way is
/// not logged: the product is checked by construction, and holds wherever its own coefficients are defined.
std::vector<IrreducibleFactor> factor(const Polynomial& p, const FieldPtr& field);

}  // namespace qnmasym::inline algebra
