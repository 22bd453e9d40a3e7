#include "numeric/eigenproblem.h"

#include <Eigen/LU>
#include <limits>

namespace qnmasym::inline numeric {
namespace {

using Square = Eigen::MatrixXcd;
using Entry = std::complex<double>;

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

/// (x, y) -> (c x + s y, c y - conj(s) x), for `count` pairs that are `stride` apart
void rotate(double c, Entry s, Entry* x, Entry* y, Eigen::Index count, Eigen::Index stride) {
  using Parts = double __attribute__((vector_size(sizeof(Entry)), aligned(alignof(Entry)), may_alias));
  const Parts crossed{-s.imag(), s.imag()};
  for (; count > 0; --count, x += stride, y += stride) {
    const Parts a = *reinterpret_cast<Parts*>(x), b = *reinterpret_cast<Parts*>(y);
    *reinterpret_cast<Parts*>(x) = c * a + s.real() * b + crossed * Parts{b[1], b[0]};
    *reinterpret_cast<Parts*>(y) = c * b - s.real() * a + crossed * Parts{a[1], a[0]};
  }
}

/// One step of the QR algorithm on the rows and columns from `first` to `last` of a Hessenberg matrix.
void chase_bulge(Square& a, Eigen::Index first, Eigen::Index last, Entry shift) {
  for (Eigen::Index k = first; k < last; ++k) {
    const Eigen::Index left = std::max(first, k - 1);
    const Entry top = a(k, left) - (k == first ? shift : 0.0), below = a(k + 1, left);
    const double size = std::sqrt(std::norm(top)), length = std::sqrt(std::norm(top) + std::norm(below));
    if (length == 0) continue;
    const Entry s = (size > 0 ? top / size : 1.0) * std::conj(below) / length;
    rotate(size / length, s, &a(k, left), &a(k + 1, left), last + 1 - left, a.rows());
    rotate(size / length, std::conj(s), &a(first, k), &a(first, k + 1), std::min(k + 2, last) + 1 - first, 1);
  }
}

/// Leaves the eigenvalues of a Hessenberg matrix on its diagonal, by Wilkinson's shifts. Eigen computes the
/// whole Schur form, which takes three times as long. Returns whether the iteration converged.
bool deflate(Square& a) {
  constexpr int steps_per_stir = 10, most_steps = 100;  // for one eigenvalue
  const auto size = [](Entry z) { return std::abs(z.real()) + std::abs(z.imag()); };
  const auto is_split = [&](Eigen::Index k) {
    return size(a(k, k - 1)) <=
           std::numeric_limits<double>::epsilon() * (size(a(k, k)) + size(a(k - 1, k - 1)));
  };
  for (Eigen::Index last = a.rows() - 1; last > 0; --last) {
    for (int steps = 1; !is_split(last); ++steps) {
      if (steps > most_steps) return false;
      Eigen::Index first = last - 1;
      while (first > 0 && !is_split(first)) --first;
      if (first > 0) a(first, first - 1) = 0;
      const Entry half = (a(last - 1, last - 1) - a(last, last)) / 2.0,
                  product = a(last, last - 1) * a(last - 1, last), root = std::sqrt(half * half + product),
                  larger = (half * std::conj(root)).real() > 0 ? half + root : half - root;
      const bool stirs = steps % steps_per_stir == 0 || larger == 0.0;
      chase_bulge(a, first, last, a(last, last) - (stirs ? size(a(last, last - 1)) : product / larger));
    }
  }
  return true;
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
  if (!deflate(companion)) return {};
  std::vector<std::complex<double>> values;
  for (Eigen::Index i = 0; i < companion.rows(); ++i) {
    const std::complex<double> inverse = companion(i, i);
    if (std::abs(inverse) > least_inverse) values.push_back(1.0 / inverse);
  }
  return values;
}

}  // namespace qnmasym::inline numeric
