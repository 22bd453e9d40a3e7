#pragma once

#include <optional>
#include <vector>

#include "algebra/field/polynomial.h"
#include "algebra/linear/matrix.h"

// Exact linear algebra. Pivots are the simplest entries, which keeps the logged divisors few.
namespace qnmasym::inline algebra {

/// A subspace, by a basis whose column k is 1 in row pivots[k] and 0 in the other pivot rows.
struct Subspace {
  Matrix basis;
  std::vector<int> pivots;

  int dimension() const { return basis.columns(); }
  /// The rows that are not pivots. Their unit vectors span a complement.
  std::vector<int> free_rows() const;
  /// The matrix whose kernel is the subspace, with the identity in the columns free_rows().
  Matrix annihilator() const;
  /// The identity with the basis in the columns `pivots`. Its inverse is 2 minus itself.
  Matrix completed() const;
};

Subspace column_space(const Matrix& a);
Subspace kernel(const Matrix& a);
/// The vectors that a maps into the column space of `target`.
Subspace preimage(const Matrix& a, const Matrix& target);
Subspace intersection(const Subspace& a, const Subspace& b);

/// One solution of a x = b, if there is any.
std::optional<Matrix> solve(const Matrix& a, const Matrix& b);
/// Throws InputError if the matrix is singular.
Matrix inverse(const Matrix& a);

/// det(s - a) and adj(s - a) = sum of adjugate[k] s^k, without dividing by any entry.
struct Resolvent {
  Polynomial determinant;
  std::vector<Matrix> adjugate;
};
Resolvent resolvent(const Matrix& a);
Matrix evaluate(const Polynomial& p, const Matrix& a);

/// The limits of the Wong sequences of a square pencil s e + a. If the pencil is regular they are its
/// deflating subspaces, for the finite and the infinite eigenvalues. If it is singular they intersect, and e
/// and a map the intersection into one space of smaller dimension.
struct WongSpaces {
  Subspace finite, infinite;
};
WongSpaces wong_spaces(const Matrix& e, const Matrix& a);
/// That intersection: zero just if the pencil is regular.
Subspace shrunk_space(const Matrix& e, const Matrix& a);

}  // namespace qnmasym::inline algebra
