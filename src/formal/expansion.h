#pragma once

#include <optional>
#include <vector>

#include "algebra/field/field.h"
#include "algebra/field/polynomial.h"
#include "algebra/linear/matrix.h"
#include "formal/step.h"

// The formal solutions of dY/dr = M Y at a point, as the recurrences that generate them.
// x is r - r0 at a finite point and 1/r at infinity.
namespace qnmasym::inline formal {

/// The equation sum of t^k (d[k] theta + n[k]) Z = 0 with theta = t d/dt, and Y = exp(Upsilon) T(t) Z.
///
/// Its leading pencil is regular and in Weierstrass form: d[0] = diag(1, nilpotent), n[0] = diag(-J, 1), with
/// J of size `finite`. So it has `finite` solutions t^lambda (series in t and log t), lambda an eigenvalue of
/// J.
struct LocalOperator {
  std::vector<Matrix> d, n;   // equally long
  std::vector<Matrix> gauge;  // T = sum of gauge[k] t^k
  int finite = 0;
  int divisions = 0;  // how often some equations were divided by t to reach this form

  /// J
  Matrix exponent_matrix() const { return n[0].block(0, 0, finite, finite) * -1; }
};

/// Eigenvalues of J that differ by integers.
struct Family {
  FieldPtr field;            // the block's, with a Root::any storey if the exponent needs one
  Scalar exponent;           // the least of them, as a power of t
  std::vector<int> offsets;  // of each from the least, ascending, repeated by multiplicity: one per solution
  Polynomial minimal;        // of the exponent, over the block's field
};

/// The solutions that share an exponential part. They are written in t, where x = scale t^ramification.
///
/// A block stands for one set of solutions for each choice of the Root::any generators of its field and for
/// each of the `ramification` values of t at a given x. Counted so, all families together are a basis.
struct Block {
  FieldPtr field;
  int ramification = 1;
  Scalar scale = 1;
  std::vector<Scalar> exponential;  // Upsilon = sum of exponential[k] t^-(k + 1)
  LocalOperator equation;
  std::vector<Family> families;
};

struct Expansion {
  std::vector<Block> blocks;
};

/// `field` holds the matrix and the position; no position means infinity. What is divided by goes to the
/// DivisionLog. The search for the exponentials is appended to `steps`, if given.
Expansion expand(const Matrix& matrix, Symbol variable, const std::optional<Scalar>& position,
                 const FieldPtr& field, std::vector<ReductionStep>* steps = nullptr);

/// A basis of a family's solutions, one to a column: Z = sum of terms[m][j] t^(exponent + m) log(t)^j / j!.
using FamilySeries = std::vector<std::vector<Matrix>>;

/// The terms with m < count, and at least those up to the last offset. Each terms[m] has at least one matrix,
/// and column k starts at m = offsets[k]. The DivisionLog is not told of differences between exponents.
FamilySeries family_series(const Block& block, const Family& family, int count);

}  // namespace qnmasym::inline formal
