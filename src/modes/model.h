#pragma once

#include <vector>

#include "modes/chart.h"
#include "modes/local_family.h"

namespace qnmasym::inline modes {

/// The symbolic work at one boundary.
struct Side {
  Boundary boundary;
  bool irregular;
  Chart chart;
  std::vector<LocalFamily> families;
  int ramification;  // common to all families
  /// Polynomials in the frequency at whose zeros the families may have poles or fail to be independent.
  std::vector<Polynomial> degeneracies;
};

/// All the symbolic work for the modes of a system. Nothing after it touches the algebra but to evaluate.
struct Model {
  explicit Model(const System& system);

  /// Whether the work is valid at these values of the parameters.
  bool holds_at(const Evaluator& evaluate) const;

  System system;
  std::vector<Side> sides;
  /// Polynomials in the frequency at whose zeros the matrix is infinite or does not stand for the equations.
  std::vector<Polynomial> singular_frequencies;
  /// The irreducible denominators whose zeros in r move with the frequency.
  std::vector<Scalar> moving_divisors;

 private:
  std::vector<Polynomial> conditions_;  // none may vanish identically
  bool ascending_ = true;               // whether the first boundary lies to the left of the second
};

}  // namespace qnmasym::inline modes
