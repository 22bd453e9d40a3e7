#pragma once

#include <optional>
#include <vector>

#include "algebra/field/polynomial.h"

namespace qnmasym::inline formal {

/// exp(growth(1/t)) t^shift (terms[0] t^first + terms[1] t^(first + 1) + ... + o(t^(end() - 1))), as t falls
/// to 0. No series is exact, so what is dropped can never be mistaken for zero.
struct LocalSeries {
  int first = 0;
  std::vector<Scalar> terms = {};
  Polynomial growth = {};  // without a constant term
  Scalar shift = {};       // zero, or no integer
  /// The atom that brought in the growth or the shift.
  std::optional<Symbol> source = {};
  /// The atom whose next term is no power of t. If it is set, more work gives no more terms.
  std::optional<Symbol> obstacle = {};

  /// `value` t^power, with `count` terms.
  static LocalSeries monomial(const Scalar& value, int power, int count);
  int end() const { return first + static_cast<int>(terms.size()); }
  /// Zero before the first term.
  const Scalar& operator[](int power) const;
  bool is_plain() const { return growth.is_zero() && shift.is_zero(); }
  /// Drops leading zeros.
  LocalSeries& trim();
  /// Forgets the terms from this power on, if it knows any.
  void cut(int power, std::optional<Symbol> cause);
};

/// For series whose growths are equal, and whose shifts are.
LocalSeries operator+(const LocalSeries& a, const LocalSeries& b);
LocalSeries operator*(const LocalSeries& a, const LocalSeries& b);
LocalSeries operator*(LocalSeries a, const Scalar& factor);
/// The first term must not be zero.
LocalSeries reciprocal(const LocalSeries& a);
/// The u in a = terms[0] t^first (1 + u), without growth and shift.
LocalSeries relative_tail(const LocalSeries& a);
/// The terms with positive powers.
LocalSeries positive_part(LocalSeries a);
/// The sum of coefficients[k] u^k, where u starts at a positive power and there are u.end() coefficients.
LocalSeries composed(const std::vector<Scalar>& coefficients, const LocalSeries& u);
/// constant + the integral of slope du, for plain series without negative powers.
LocalSeries integral(const Scalar& constant, const LocalSeries& slope, const LocalSeries& u);

}  // namespace qnmasym::inline formal
