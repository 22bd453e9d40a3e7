#include "numeric/eigenproblem.h"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace qnmasym::inline numeric {
namespace {

using Square = Eigen::MatrixXcd;

constexpr double least_inverse = 1e-9;  // a smaller 1/x is the rounding of an infinite eigenvalue

/// y -= factor x. Eigen reloads a complex factor for each element, which takes several times as long.
void subtract(std::complex<double> factor, const Eigen::VectorXcd& x, std::complex<double>* y) {
  const double re = factor.real(), im = factor.imag();
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    y[i] -= std::complex<double>(re * x[i].real() - im * x[i].imag(), re * x[i].imag() + im * x[i].real());
  }
}

/// A unitary similarity to Hessenberg form, by Householder's reflections.
void reduce_to_hessenberg(Square& a) {
  const Eigen::Index n = a.rows();
  for (Eigen::Index k = 0; k + 2 < n; ++k) {
    const Eigen::Index rest = n - k - 1;
    Eigen::VectorXcd v = a.col(k).tail(rest);
    v[0] += std::polar(v.norm(), std::arg(v[0]));
    if (v.norm() == 0) continue;
    v.normalize();
    for (Eigen::Index j = k; j < n; ++j) subtract(2.0 * v.dot(a.col(j).tail(rest)), v, &a(k + 1, j));
    const Eigen::VectorXcd image = a.rightCols(rest) * v;
    for (Eigen::Index j = 0; j < rest; ++j) subtract(2.0 * std::conj(v[j]), image, &a(0, k + 1 + j));
    a.col(k).tail(rest - 1).setZero();
  }
}

}  // namespace

std::vector<std::complex<double>> finite_eigenvalues(const MatrixPolynomial& polynomial) {
  const Eigen::Index n = polynomial.size, degree = std::ssize(polynomial.coefficients) - 1;
  Square all(n, n * (degree + 1));
  for (Eigen::Index k = 0; k <= degree; ++k) {
    all.middleCols(k * n, n) = Eigen::Map<const Square>(polynomial.coefficients[k].data(), n, n).transpose();
  }
  for (Eigen::Index i = 0; i < n; ++i) all.row(i) /= all.row(i).norm();
  // Eigen has no complex QZ. In 1/x the polynomial is monic, and its companion matrix is an ordinary one.
  Square companion = Square::Zero(n * degree, n * degree);
  companion.topRows(n) = -Eigen::PartialPivLU<Square>(all.leftCols(n)).solve(all.rightCols(n * degree));
  companion.bottomLeftCorner(n * (degree - 1), n * (degree - 1)).setIdentity();
  if (!companion.allFinite()) return {};

  reduce_to_hessenberg(companion);
  Eigen::ComplexSchur<Square> schur(companion.rows());
  schur.computeFromHessenberg(companion, Square(), false);
  if (schur.info() != Eigen::Success) return {};
  std::vector<std::complex<double>> values;
  for (Eigen::Index i = 0; i < companion.rows(); ++i) {
    const std::complex<double> inverse = schur.matrixT()(i, i);
    if (std::abs(inverse) > least_inverse) values.push_back(1.0 / inverse);
  }
  return values;
}

}  // namespace qnmasym::inline numeric
