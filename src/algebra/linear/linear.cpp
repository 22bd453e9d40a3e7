#include "algebra/linear/linear.h"

#include <algorithm>
#include <climits>

#include "support/errors.h"

namespace qnmasym::inline algebra {
namespace {

/// Gauss-Jordan elimination with pivots among the first `searched` columns. Returns each row's pivot column.
std::vector<int> eliminate(Matrix& a, int searched) {
  std::vector<int> pivots;
  for (int top = 0; top < a.rows(); ++top) {
    long least = LONG_MAX;
    int row = -1, column = -1;
    for (int j = 0; j < searched && least > 1; ++j) {
      for (int i = top; i < a.rows(); ++i) {
        const long cost = a(i, j).is_zero() ? LONG_MAX : a(i, j).complexity();
        if (cost < least) std::tie(least, row, column) = std::tuple(cost, i, j);
      }
    }
    if (row < 0) break;
    const Scalar scale = a(row, column).inverse();
    for (int j = 0; j < a.columns(); ++j) {
      std::swap(a(top, j), a(row, j));
      a(top, j) *= scale;
    }
    for (int i = 0; i < a.rows(); ++i) {
      if (i == top || a(i, column).is_zero()) continue;
      const Scalar multiple = -a(i, column);
      for (int j = 0; j < a.columns(); ++j) {
        if (a(top, j).is_zero()) continue;
        Sum sum;
        sum.add(a(i, j));
        sum.add_product(multiple, a(top, j));
        a(i, j) = sum.result();
      }
    }
    pivots.push_back(column);
  }
  return pivots;
}

/// The limit of S -> from^-1(through S), started at `space`.
Subspace wong_limit(const Matrix& from, const Matrix& through, Subspace space) {
  for (;;) {
    Subspace next = preimage(from, through * space.basis);
    if (next.dimension() == space.dimension()) return space;
    space = std::move(next);
  }
}

}  // namespace

std::vector<int> Subspace::free_rows() const {
  std::vector<int> rows;
  for (int i = 0; i < basis.rows(); ++i) {
    if (std::ranges::find(pivots, i) == pivots.end()) rows.push_back(i);
  }
  return rows;
}

Matrix Subspace::annihilator() const {
  const std::vector<int> rows = free_rows();
  Matrix result(static_cast<int>(rows.size()), basis.rows());
  for (int i = 0; i < result.rows(); ++i) {
    result(i, rows[i]) = 1;
    for (int k = 0; k < dimension(); ++k) result(i, pivots[k]) = -basis(rows[i], k);
  }
  return result;
}

Matrix Subspace::completed() const {
  Matrix result = Matrix::identity(basis.rows());
  for (int k = 0; k < dimension(); ++k) result.set_block(0, pivots[k], basis.block(0, k, basis.rows(), 1));
  return result;
}

Subspace column_space(const Matrix& a) {
  Matrix rows = a.transposed();
  std::vector<int> pivots = eliminate(rows, rows.columns());
  Matrix basis = rows.block(0, 0, static_cast<int>(pivots.size()), rows.columns()).transposed();
  return {std::move(basis), std::move(pivots)};
}

Subspace kernel(const Matrix& a) {
  const Subspace rows = column_space(a.transposed());
  return {rows.annihilator().transposed(), rows.free_rows()};
}

Subspace preimage(const Matrix& a, const Matrix& target) {
  return kernel(column_space(target).annihilator() * a);
}

Subspace intersection(const Subspace& a, const Subspace& b) {
  return column_space(a.basis * kernel(b.annihilator() * a.basis).basis);
}

std::optional<Matrix> solve(const Matrix& a, const Matrix& b) {
  Matrix both = side_by_side(a, b);
  const std::vector<int> pivots = eliminate(both, a.columns());
  const int rank = static_cast<int>(pivots.size());
  if (!both.block(rank, a.columns(), a.rows() - rank, b.columns()).is_zero()) return std::nullopt;
  Matrix x(a.columns(), b.columns());
  for (int k = 0; k < rank; ++k) x.set_block(pivots[k], 0, both.block(k, a.columns(), 1, b.columns()));
  return x;
}

Matrix inverse(const Matrix& a) {
  std::optional<Matrix> result = solve(a, Matrix::identity(a.rows()));
  if (!result) throw InputError("the matrix is singular");
  return *std::move(result);
}

Resolvent resolvent(const Matrix& a) {
  // Faddeev-LeVerrier
  const int n = a.rows();
  std::vector<Scalar> coefficients(n + 1, 1);
  std::vector<Matrix> adjugate(n);
  Matrix term = Matrix::identity(n);
  for (int k = n - 1; k >= 0; --k) {
    adjugate[k] = term;
    term = a * term;
    coefficients[k] = term.trace() * Rational(-1, n - k);
    term = term + Matrix::identity(n, coefficients[k]);
  }
  return {Polynomial(std::move(coefficients)), std::move(adjugate)};
}

Matrix evaluate(const Polynomial& p, const Matrix& a) {
  Matrix value(a.rows(), a.rows());
  for (int k = p.degree(); k >= 0; --k) value = value * a + Matrix::identity(a.rows(), p[k]);
  return value;
}

WongSpaces wong_spaces(const Matrix& e, const Matrix& a) {
  const int n = e.columns();
  return {wong_limit(a, e, kernel(Matrix(0, n))), wong_limit(e, a, {Matrix(n, 0), {}})};
}

Subspace shrunk_space(const Matrix& e, const Matrix& a) {
  const WongSpaces spaces = wong_spaces(e, a);
  return intersection(spaces.finite, spaces.infinite);
}

}  // namespace qnmasym::inline algebra
