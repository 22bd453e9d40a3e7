#include "modes/eigenproblem.h"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace qnmasym {
namespace {

using Dense = Eigen::MatrixXcd;

}  // namespace

std::vector<std::complex<double>> finite_eigenvalues(const MatrixPolynomial& polynomial) {
  const Eigen::Index n = polynomial.size, degree = std::ssize(polynomial.coefficients) - 1;
  Dense all(n, n * (degree + 1));
  for (Eigen::Index k = 0; k <= degree; ++k) {
    all.middleCols(k * n, n) = Eigen::Map<const Dense>(polynomial.coefficients[k].data(), n, n).transpose();
  }
  for (Eigen::Index i = 0; i < n; ++i) all.row(i) /= all.row(i).norm();
  // Eigen has no complex QZ. In 1/x the polynomial is monic, and its companion matrix is an ordinary one.
  Dense companion = Dense::Zero(n * degree, n * degree);
  companion.topRows(n) = -Eigen::PartialPivLU<Dense>(all.leftCols(n)).solve(all.rightCols(n * degree));
  companion.bottomLeftCorner(n * (degree - 1), n * (degree - 1)).setIdentity();
  if (!companion.allFinite()) return {};

  const Eigen::ComplexSchur<Dense> schur(companion, false);
  std::vector<std::complex<double>> values;
  for (Eigen::Index i = 0; i < companion.rows(); ++i) {
    const std::complex<double> inverse = schur.matrixT()(i, i);
    if (std::abs(inverse) > 1e-9) values.push_back(1.0 / inverse);
  }
  return values;
}

}  // namespace qnmasym
