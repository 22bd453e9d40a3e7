#pragma once

#include <set>

#include "algebra/field/scalar.h"

namespace qnmasym::inline algebra {

/// Arithmetic within the limits of support/limits.h. An operation that would pass one, in its result or in
/// the work done so far, throws InputError before it takes much time or memory.
class Budget {
 public:
  /// `work` is counted in machine-word products.
  explicit Budget(long work) : allowed_(work) {}

  Scalar add(const Scalar& a, const Scalar& b);
  Scalar multiply(const Scalar& a, const Scalar& b);
  Scalar inverse(const Scalar& value);
  Scalar power(const Scalar& base, long exponent);
  Scalar derivative(const Scalar& value, Symbol symbol);
  /// The value itself, if it is within the limits.
  Scalar checked(Scalar value);
  void charge(double work);

 private:
  /// polynomial times the expanded factors
  Scalar times(Scalar polynomial, const Denominator& factors);
  void check_denominator(const Denominator& denominator);

  long allowed_;
  double spent_ = 0;
  std::set<Denominator> expandable_;
};

}  // namespace qnmasym::inline algebra
