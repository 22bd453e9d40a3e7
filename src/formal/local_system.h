#pragma once

#include <optional>
#include <vector>

#include "algebra/field/polynomial.h"
#include "algebra/linear/matrix.h"

namespace qnmasym::inline formal {

/// The rational functions numerators[j]/denominator of x, with no common factor x.
struct LocalRow {
  Polynomial denominator;
  std::vector<Polynomial> numerators;

  /// The row in t, where x = scale t^power.
  LocalRow stretched(const Scalar& scale, int power) const;
};

/// x^power times a row of rational functions of the variable, in x = r - position, or 1/r without a position.
LocalRow local_row(const std::vector<Scalar>& row, Symbol variable, const std::optional<Scalar>& position,
                   int power = 0);

/// The rows of A in x dY/dx = A(x) Y.
using LocalSystem = std::vector<LocalRow>;

LocalSystem local_system(const Matrix& matrix, Symbol variable, const std::optional<Scalar>& position);

}  // namespace qnmasym::inline formal
