#include "numeric/eigenproblem.h"

#include <Eigen/LU>
#include <limits>

#include "numeric/lanes.h"

namespace qnmasym::inline numeric {
namespace {

using Square = Eigen::MatrixXcd;
using Entry = std::complex<double>;

constexpr double least_inverse = 1e-9;  // a smaller 1/x is the rounding of an infinite eigenvalue

/// One complex number, and two. Clang lowers the alignment only if the attributes stand on the name.
using Parts [[gnu::vector_size(sizeof(Entry)), gnu::aligned(alignof(Entry)), gnu::may_alias]] = double;
using Pair [[gnu::vector_size(2 * sizeof(Entry)), gnu::aligned(alignof(Entry)), gnu::may_alias]] = double;

QNMASYM_INLINE Parts times(Entry a, Parts x) {
  return a.real() * x + Parts{-a.imag(), a.imag()} * Parts{x[1], x[0]};
}
QNMASYM_INLINE Pair times(Entry a, Pair x) {
  return a.real() * x + Pair{-a.imag(), a.imag(), -a.imag(), a.imag()} * Pair{x[1], x[0], x[3], x[2]};
}

/// y += factor x. Eigen's own loops use no instructions that are chosen at run time.
QNMASYM_KERNEL void add_multiple(Entry factor, const Entry* x, Entry* y, Eigen::Index count) {
  for (; count > 1; count -= 2, x += 2, y += 2)
    *reinterpret_cast<Pair*>(y) += times(factor, *reinterpret_cast<const Pair*>(x));
  if (count > 0) *reinterpret_cast<Parts*>(y) += times(factor, *reinterpret_cast<const Parts*>(x));
}

/// The sum of conj(x) y
QNMASYM_KERNEL Entry inner_product(const Entry* x, const Entry* y, Eigen::Index count) {
  Pair straight{}, crossed{};
  for (; count > 1; count -= 2, x += 2, y += 2) {
    const Pair a = *reinterpret_cast<const Pair*>(x), b = *reinterpret_cast<const Pair*>(y);
    straight += a * b;
    crossed += a * Pair{b[1], b[0], b[3], b[2]};
  }
  const Entry sum((straight[0] + straight[1]) + (straight[2] + straight[3]),
                  (crossed[0] - crossed[1]) + (crossed[2] - crossed[3]));
  if (count == 0) return sum;
  const Parts last = times(std::conj(*x), *reinterpret_cast<const Parts*>(y));
  return sum + Entry(last[0], last[1]);
}

/// A unitary similarity to Hessenberg form, by Householder's reflections.
void reduce_to_hessenberg(Square& a) {
  const Eigen::Index n = a.rows();
  for (Eigen::Index k = 0; k + 2 < n; ++k) {
    const Eigen::Index rest = n - k - 1;
    Eigen::VectorXcd v = a.col(k).tail(rest), image = Eigen::VectorXcd::Zero(n);
    v[0] += std::polar(v.norm(), std::arg(v[0]));
    if (v.norm() == 0) continue;
    v.normalize();
    for (Eigen::Index j = k; j < n; ++j) {
      add_multiple(-2.0 * inner_product(v.data(), &a(k + 1, j), rest), v.data(), &a(k + 1, j), rest);
      if (j > k) add_multiple(v[j - k - 1], &a(0, j), image.data(), n);
    }
    for (Eigen::Index j = rest; j-- > 0;)
      add_multiple(-2.0 * std::conj(v[j]), image.data(), &a(0, k + 1 + j), n);
    a.col(k).tail(rest - 1).setZero();
  }
}

/// (x, y) -> (c x + s y, c y - conj(s) x) in two neighbouring rows of `count` columns that are `stride` apart
QNMASYM_KERNEL void rotate_rows(double c, Entry s, Entry* x, Eigen::Index count, Eigen::Index stride) {
  const Pair straight{s.real(), s.real(), -s.real(), -s.real()},
      crossed{-s.imag(), s.imag(), -s.imag(), s.imag()};
  for (; count > 0; --count, x += stride) {
    const Pair a = *reinterpret_cast<Pair*>(x);
    const Parts upper = *reinterpret_cast<Parts*>(x), lower = *reinterpret_cast<Parts*>(x + 1);
    const Pair b = __builtin_shufflevector(lower, upper, 0, 1, 2, 3);
    *reinterpret_cast<Pair*>(x) = c * a + straight * b + crossed * Pair{b[1], b[0], b[3], b[2]};
  }
}

/// The same in two columns.
QNMASYM_KERNEL void rotate_columns(double c, Entry s, Entry* x, Entry* y, Eigen::Index count) {
  for (; count > 1; count -= 2, x += 2, y += 2) {
    const Pair a = *reinterpret_cast<Pair*>(x), b = *reinterpret_cast<Pair*>(y);
    *reinterpret_cast<Pair*>(x) = c * a + times(s, b);
    *reinterpret_cast<Pair*>(y) = c * b - times(std::conj(s), a);
  }
  if (count == 0) return;
  const Parts a = *reinterpret_cast<Parts*>(x), b = *reinterpret_cast<Parts*>(y);
  *reinterpret_cast<Parts*>(x) = c * a + times(s, b);
  *reinterpret_cast<Parts*>(y) = c * b - times(std::conj(s), a);
}

/// One step of the QR algorithm on the rows and columns from `first` to `last` of a Hessenberg matrix.
void chase_bulge(Square& a, Eigen::Index first, Eigen::Index last, Entry shift) {
  for (Eigen::Index k = first; k < last; ++k) {
    const Eigen::Index left = std::max(first, k - 1);
    const Entry top = a(k, left) - (k == first ? shift : 0.0), below = a(k + 1, left);
    const double size = std::sqrt(std::norm(top)), length = std::sqrt(std::norm(top) + std::norm(below));
    if (length == 0) continue;
    const Entry s = (size > 0 ? top / size : 1.0) * std::conj(below) / length;
    rotate_rows(size / length, s, &a(k, left), last + 1 - left, a.rows());
    rotate_columns(size / length, std::conj(s), &a(first, k), &a(first, k + 1),
                   std::min(k + 2, last) + 1 - first);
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
  // Eigen has no complex QZ. In 1/x the polynomial is monic, and its companion matrix is an ordinary one. Its
  // unknowns are the x^k v_j with k under the degree of column j, each named by a column of `all`.
  std::vector<Eigen::Index> unknowns;
  for (Eigen::Index j = 0; j < n; ++j) {
    Eigen::Index last = degree * n + j;
    while (last >= n && all.col(last).isZero(0)) last -= n;
    for (Eigen::Index column = n + j; column <= last; column += n) unknowns.push_back(column);
  }
  const Eigen::Index order = std::ssize(unknowns);
  const Square solved =
      Eigen::PartialPivLU<Square>(all.leftCols(n)).solve(Square(all(Eigen::indexing::all, unknowns)));
  Square companion = Square::Zero(order, order);
  for (Eigen::Index k = 0; k < order; ++k) {
    if (unknowns[k] < 2 * n) {
      companion.row(k) = -solved.row(unknowns[k] - n);
    } else {
      companion(k, k - 1) = 1;
    }
  }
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
