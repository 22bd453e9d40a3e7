#pragma once

#include <optional>
#include <vector>

#include "algebra/field/field.h"
#include "algebra/field/polynomial.h"
#include "algebra/field/valuation.h"

// Ways to adjoin an algebraic number to a tower.
namespace qnmasym::inline algebra {

struct Adjoined {
  FieldPtr field;
  Scalar value;
};

/// An s that leaves value/s^degree as plain as is cheap to find: no denominator, no factor to that power and,
/// if possible, no leading minus.
Scalar power_part(const Scalar& value, int degree);

/// A root of a monic irreducible polynomial, standing for each of its roots. A quadratic one is written with
/// a generator whose square lies in `field`.
Adjoined adjoin_root(const Polynomial& irreducible, const FieldPtr& field);

struct SquareRoot : Adjoined {
  /// False if the sign was chosen at the sample, as for sqrt(a^2), and may differ at other values.
  bool sign_is_certain;
};
/// The principal square root. `sample` gives values to all symbols of the radicand and the field.
SquareRoot adjoin_square_root(const Scalar& radicand, const FieldPtr& field, const Valuation& sample);

/// The root of p that equals `value` at the sample, by its own minimal polynomial over `field`. The value is
/// an atom, or lies in a tower above the field; there it stays unless it is a real or a quadratic number.
Adjoined adjoin_known_root(const Polynomial& p, const Scalar& value, const FieldPtr& field,
                           const Valuation& sample);

/// The positive real zeros of a polynomial without symbols: how many there are, and the k-th smallest (from
/// 1, or from -1 downwards) if it exists.
struct PositiveRoot {
  int count;
  std::optional<Adjoined> root;
};
PositiveRoot adjoin_positive_root(const Polynomial& p, long k, const FieldPtr& field);

/// The isomorphism that changes the sign of a square root and rebuilds the tower above it.
class SignChange {
 public:
  SignChange(const FieldPtr& square_root, const FieldPtr& top);
  FieldPtr operator()(const FieldPtr& field) const;
  Scalar operator()(const Scalar& value) const;

 private:
  FieldPtr square_root_;
  std::map<FieldPtr, FieldPtr> images_;
};

}  // namespace qnmasym::inline algebra
