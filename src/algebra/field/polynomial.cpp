#include "algebra/field/polynomial.h"

#include <algorithm>
#include <climits>

#include "algebra/field/field.h"
#include "algebra/function/elementary.h"

namespace qnmasym::inline algebra {

Polynomial::Polynomial(std::vector<Scalar> coefficients) : coefficients_(std::move(coefficients)) {
  while (!coefficients_.empty() && coefficients_.back().is_zero()) coefficients_.pop_back();
}

Polynomial::Polynomial(const Scalar& value, Symbol symbol) {
  if (value.is_zero()) return;
  const Scalar::Fraction whole = value.fraction();
  const size_t size = whole.coordinates.size();
  std::vector<Scalar::Fraction> parts;
  for (size_t j = 0; j < size; ++j) {
    std::vector<SymbolPoly> column = whole.coordinates[j].coefficients(symbol);
    while (parts.size() < column.size())
      parts.push_back({whole.field, std::vector<SymbolPoly>(size), whole.denominator});
    for (size_t k = 0; k < column.size(); ++k) parts[k].coordinates[j] = std::move(column[k]);
  }
  for (Scalar::Fraction& part : parts) coefficients_.emplace_back(std::move(part));
}

Polynomial Polynomial::monomial(const Scalar& coefficient, int power) {
  return Polynomial(std::vector{coefficient}).times_power(power);
}

int Polynomial::valuation() const {
  for (int k = 0; k <= degree(); ++k) {
    if (!coefficients_[k].is_zero()) return k;
  }
  return INT_MAX;
}

const Scalar& Polynomial::operator[](long power) const {
  static const Scalar zero;
  return power < 0 || power > degree() ? zero : coefficients_[power];
}

FieldPtr Polynomial::field() const {
  FieldPtr result = ground_field();
  for (const Scalar& c : coefficients_) result = join(result, c.field());
  return result;
}

Scalar Polynomial::operator()(const Scalar& point) const {
  Scalar value;
  for (int k = degree(); k >= 0; --k) value = value * point + coefficients_[k];
  return value;
}

Polynomial Polynomial::derivative() const {
  std::vector<Scalar> result;
  for (int k = 1; k <= degree(); ++k) result.push_back(coefficients_[k] * k);
  return Polynomial(std::move(result));
}

Polynomial Polynomial::monic() const { return is_zero() ? *this : *this * coefficients_.back().inverse(); }

Polynomial Polynomial::shifted(const Scalar& shift) const {
  Polynomial result = *this;
  std::vector<Scalar>& c = result.coefficients_;
  for (int i = 0; i < degree() && !shift.is_zero(); ++i) {
    for (int k = degree() - 1; k >= i; --k) c[k] += shift * c[k + 1];
  }
  return result;
}

Polynomial Polynomial::stretched(const Scalar& scale, int power) const {
  std::vector<Scalar> result(coefficients_.size() * power);
  Scalar factor = 1;
  for (size_t k = 0; k < coefficients_.size(); ++k, factor *= scale)
    result[k * power] = coefficients_[k] * factor;
  return Polynomial(std::move(result));
}

Polynomial Polynomial::times_power(int power) const {
  std::vector<Scalar> result(std::max(0, degree() + 1 + power));
  for (long k = std::max(0, power); k < std::ssize(result); ++k) result[k] = coefficients_[k - power];
  return Polynomial(std::move(result));
}

Polynomial Polynomial::reversed(int degree) const {
  std::vector<Scalar> result = coefficients_;
  result.resize(degree + 1);
  std::ranges::reverse(result);
  return Polynomial(std::move(result));
}

Polynomial operator+(const Polynomial& a, const Polynomial& b) {
  std::vector<Scalar> result(std::max(a.degree(), b.degree()) + 1);
  for (long k = 0; k < std::ssize(result); ++k) result[k] = a[k] + b[k];
  return Polynomial(std::move(result));
}

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  if (a.is_zero() || b.is_zero()) return {};
  std::vector<Scalar> result;
  for (int k = 0; k <= a.degree() + b.degree(); ++k) {
    Sum sum;
    for (int j = std::max(0, k - b.degree()); j <= std::min(k, a.degree()); ++j)
      sum.add_product(a[j], b[k - j]);
    result.push_back(sum.result());
  }
  return Polynomial(std::move(result));
}

Polynomial operator*(const Polynomial& a, const Scalar& factor) {
  std::vector<Scalar> result = a.coefficients_;
  for (Scalar& c : result) c *= factor;
  return Polynomial(std::move(result));
}

Division divide(const Polynomial& a, const Polynomial& b) {
  if (a.degree() < b.degree()) return {{}, a};
  const Scalar inverse = b[b.degree()].inverse();
  std::vector<Scalar> rest = a.coefficients();
  std::vector<Scalar> quotient(a.degree() - b.degree() + 1);
  for (int k = a.degree() - b.degree(); k >= 0; --k) {
    quotient[k] = rest[k + b.degree()] * inverse;
    for (int j = 0; j < b.degree(); ++j) rest[k + j] -= quotient[k] * b[j];
  }
  rest.resize(b.degree());
  return {Polynomial(std::move(quotient)), Polynomial(std::move(rest))};
}

Polynomial gcd(Polynomial a, Polynomial b) {
  while (b.degree() > 0) {
    b = b.monic();
    a = std::exchange(b, divide(a, b).remainder);
  }
  return b.is_zero() ? a.monic() : Polynomial::monomial(1, 0);
}

Polynomial squarefree_part(const Polynomial& p) { return divide(p, gcd(p, p.derivative())).quotient.monic(); }

Denominator depending_on(Denominator denominator, Symbol symbol) {
  std::erase_if(denominator, [&](const auto& entry) { return (entry.first->symbols & symbol.bit()) == 0; });
  return denominator;
}

Quotient as_quotient(const Scalar& value, Symbol symbol) {
  Scalar::Fraction top = value.fraction();
  const Denominator bottom = depending_on(top.denominator, symbol);
  top.denominator = quotient(top.denominator, bottom);
  return {Polynomial(Scalar(std::move(top)), symbol), Polynomial(expanded(bottom), symbol)};
}

Scalar substitute(const Scalar& value, Symbol symbol, const Scalar& replacement) {
  if (!value.depends_on(symbol)) return value;
  if (!varying_atoms({value}, symbol).empty()) return composed(value, symbol, replacement);
  Scalar result = as_quotient(value, symbol).numerator(replacement);
  for (const auto& [divisor, power] : depending_on(value.denominator(), symbol)) {
    result *= Polynomial(Scalar(divisor->value), symbol)(replacement).pow(-power);
  }
  return result;
}

SeriesQuotient::SeriesQuotient(const Polynomial& a, const Polynomial& b) {
  if (a.is_zero()) return;
  const Scalar inverse = b[0].inverse();
  top_ = a * inverse;
  minus_bottom_ = b * -inverse;
}

Scalar SeriesQuotient::operator[](long power) {
  for (long k = std::ssize(terms_); k <= power; ++k) {
    Sum sum;
    sum.add(top_[k]);
    for (long j = 1; j <= std::min<long>(k, minus_bottom_.degree()); ++j) {
      sum.add_product(minus_bottom_[j], terms_[k - j]);
    }
    terms_.push_back(sum.result());
  }
  return power < 0 ? Scalar() : terms_[power];
}

}  // namespace qnmasym::inline algebra
