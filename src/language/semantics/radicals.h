#pragma once

#include <utility>
#include <vector>

#include "algebra/field/adjoin.h"
#include "algebra/field/budget.h"

namespace qnmasym::inline language {

/// The tower of the algebraic numbers that a file mentions. Faults are thrown as InputError.
class Radicals {
 public:
  /// Signs that depend on a symbol are chosen near this value of it.
  void sample_near(Symbol symbol, const Scalar& value);

  /// The principal value of base^(1/index).
  Scalar radical(const Scalar& base, long index, Budget& budget);
  /// The k-th smallest positive zero of a polynomial without symbols; for k < 0, the -k-th largest.
  Scalar positive_zero(const Polynomial& polynomial, long k, Budget& budget);
  /// The real zeros of odd multiplicity.
  std::vector<Scalar> sign_changes(const Polynomial& polynomial, Budget& budget);

  bool is_real(const Scalar& value) const;
  /// The sign at the sample, which joins the uncertain ones; 0 if the value is not real there.
  int sign(const Scalar& value);
  void assume_positive(const Scalar& value);
  /// Goes on with a tower above this one.
  void adopt(const FieldPtr& field) { accept({field, {}}); }

  const FieldPtr& field() const { return field_; }
  /// The square roots, and other values, whose sign is known only at the sample.
  const std::vector<Scalar>& uncertain() const { return uncertain_; }

 private:
  Scalar square_root(const Scalar& radicand, Budget& budget);
  void charge_factoring(const Polynomial& polynomial, Budget& budget) const;
  Scalar accept(const Adjoined& root);

  FieldPtr field_ = ground_field();
  Valuation sample_;
  std::vector<std::pair<Scalar, Scalar>> square_roots_;
  std::vector<Scalar> uncertain_;
};

}  // namespace qnmasym::inline language
