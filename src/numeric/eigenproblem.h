#pragma once

#include <complex>
#include <vector>

namespace qnmasym::inline numeric {

/// The sum of coefficients[k] x^k. Each is a square matrix, row by row.
struct MatrixPolynomial {
  int size;
  std::vector<std::vector<std::complex<double>>> coefficients;
};

/// The x at which the matrix is singular. Those near 0 are the most accurate, and x = 0 must not be one.
std::vector<std::complex<double>> finite_eigenvalues(const MatrixPolynomial& polynomial);

}  // namespace qnmasym::inline numeric
