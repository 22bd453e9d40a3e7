#include "formal/local_system.h"

#include <algorithm>

#include "algebra/field/field.h"

namespace qnmasym::inline formal {
namespace {

template <class Function>
LocalRow mapped(const LocalRow& row, Function function) {
  LocalRow result{function(row.denominator), {}};
  for (const Polynomial& numerator : row.numerators) result.numerators.push_back(function(numerator));
  return result;
}

/// Denominators are norms over Q(I), so they can share factors with numerators that hold algebraic numbers.
LocalRow in_lowest_terms(const LocalRow& row) {
  const auto algebraic = [](const Polynomial& p) { return p.field() != ground_field(); };
  if (std::ranges::none_of(row.numerators, algebraic)) return row;
  const DivisionLog paused;
  const auto symbolic = [](const Scalar& c) { return c.indeterminates() != 0; };
  // Euclid's algorithm swells on symbols, and a longer row is no less right.
  if (std::ranges::any_of(row.denominator.coefficients(), symbolic)) return row;
  Polynomial common = row.denominator;
  for (const Polynomial& numerator : row.numerators) {
    if (std::ranges::any_of(numerator.coefficients(), symbolic)) return row;
    common = gcd(common, numerator);
  }
  return mapped(row, [&](const Polynomial& p) { return divide(p, common).quotient; });
}

LocalRow over_common_denominator(const std::vector<Scalar>& row, Symbol variable) {
  Denominator common;
  for (const Scalar& entry : row) common = lcm(common, depending_on(entry.denominator(), variable));
  const Scalar denominator = expanded(common);
  LocalRow result{Polynomial(denominator, variable), {}};
  for (const Scalar& entry : row) {
    const Scalar cleared = entry * denominator;
    DivisionLog::record(cleared.denominator());
    result.numerators.emplace_back(cleared, variable);
  }
  return in_lowest_terms(result);
}

}  // namespace

LocalRow LocalRow::stretched(const Scalar& scale, int power) const {
  return mapped(*this, [&](const Polynomial& p) { return p.stretched(scale, power); });
}

LocalRow local_row(const std::vector<Scalar>& row, Symbol variable, const std::optional<Scalar>& position,
                   int power) {
  LocalRow result = over_common_denominator(row, variable);
  int degree = result.denominator.degree();
  for (const Polynomial& numerator : result.numerators) degree = std::max(degree, numerator.degree());
  result = mapped(result,
                  [&](const Polynomial& p) { return position ? p.shifted(*position) : p.reversed(degree); });

  result.denominator = result.denominator.times_power(std::max(0, -power));
  int common = result.denominator.valuation();
  for (Polynomial& numerator : result.numerators) {
    numerator = numerator.times_power(std::max(0, power));
    common = std::min(common, numerator.valuation());
  }
  return mapped(result, [&](const Polynomial& p) { return p.times_power(-common); });
}

LocalSystem local_system(const Matrix& matrix, Symbol variable, const std::optional<Scalar>& position) {
  if (position) DivisionLog::record(position->denominator());
  LocalSystem rows;
  for (int i = 0; i < matrix.rows(); ++i) {
    const Matrix row = matrix.block(i, 0, 1, matrix.columns()) * (position ? 1 : -1);
    rows.push_back(local_row(row.entries(), variable, position, position ? 1 : -1));
  }
  return rows;
}

}  // namespace qnmasym::inline formal
