#pragma once

#include <string>

#include "algebra/notation.h"

namespace qnmasym {

/// Writes functions of the variable as a system file reads them. Where it is shorter, each factor is ordered
/// by powers of the variable, with factored coefficients: l*(l + 1)*r - 3*rs.
class FileNotation {
 public:
  explicit FileNotation(Symbol variable);

  std::string operator()(const Scalar& value) const;
  /// The value times further factors.
  std::string times(const Scalar& value, const std::string& factors) const;

 private:
  std::string collected(const Scalar& value) const;
  std::string product(const std::vector<std::pair<Scalar, int>>& powers) const;

  Symbol variable_;
  Notation plain_;
};

}  // namespace qnmasym
