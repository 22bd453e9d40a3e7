#pragma once

#include <vector>

#include "spectral/factored_system.h"

namespace qnmasym::inline spectral {

/// The spectral stage: the y_i of a factored system are sums of N Chebyshev polynomials T_k(s), and the first
/// N coefficients of each equation in the polynomials U_k(s) vanish. That is a polynomial eigenproblem in
/// omega.
///
/// Its matrices are banded, with exact zeros. Collocation gives full ones, whose rounding costs seven digits
/// more at N = 60.
class ChebyshevProblem {
 public:
  /// The system must have no obstacle. `scale` is a typical frequency.
  ChebyshevProblem(const FactoredSystem& system, double scale);

  /// The finite ones, least damped first. Throws InputError past the limit of size.
  std::vector<Complex> eigenvalues(int resolution) const;

 private:
  using Series = std::vector<Complex>;  // in T_k(s)
  /// Entry (i, 0) is q_i, and entry (i, 1 + j) is B_ij.
  Series& entry(int power, int row, int column) { return terms_[power][row * (size_ + 1) + column]; }
  const Series& entry(int power, int row, int column) const {
    return terms_[power][row * (size_ + 1) + column];
  }
  double magnitude(int row, int column) const;
  void expand(const FactoredSystem& system);
  /// Rescales the unknowns to like sizes, then drops what is only rounding.
  void balance_and_chop();

  int size_;
  double scale_;
  Complex shift_;
  std::vector<std::vector<Series>> terms_;  // by power of (omega - shift)/scale
};

}  // namespace qnmasym::inline spectral
