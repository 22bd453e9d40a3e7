#include "formal/coefficients/local_series.h"

#include <algorithm>

namespace qnmasym::inline formal {

LocalSeries LocalSeries::monomial(const Scalar& value, int power, int count) {
  LocalSeries series{power, std::vector<Scalar>(count)};
  series.terms[0] = value;
  return series.trim();
}

const Scalar& LocalSeries::operator[](int power) const {
  static const Scalar zero;
  return power < first ? zero : terms.at(power - first);
}

LocalSeries& LocalSeries::trim() {
  const auto leading = std::ranges::find(terms, false, &Scalar::is_zero);
  first += static_cast<int>(leading - terms.begin());
  terms.erase(terms.begin(), leading);
  return *this;
}

void LocalSeries::cut(int power, std::optional<Symbol> cause) {
  if (power > end()) return;
  if (power < end() || cause) obstacle = cause;
  first = std::min(first, power);
  terms.resize(power - first);
}

LocalSeries operator+(const LocalSeries& a, const LocalSeries& b) {
  LocalSeries sum = a;
  sum.cut(b.end(), b.obstacle);
  const int end = sum.end();
  sum.first = std::min(a.first, b.first);
  sum.terms.clear();
  for (int power = sum.first; power < end; ++power) sum.terms.push_back(a[power] + b[power]);
  return sum.trim();
}

LocalSeries operator*(const LocalSeries& a, const LocalSeries& b) {
  const LocalSeries& shorter =
      a.terms.size() < b.terms.size() || (a.terms.size() == b.terms.size() && a.obstacle) ? a : b;
  LocalSeries product{a.first + b.first,
                      {},
                      a.growth + b.growth,
                      a.shift + b.shift,
                      a.is_plain() || (a.growth.is_zero() && !b.growth.is_zero()) ? b.source : a.source,
                      shorter.obstacle};
  for (size_t k = 0; k < shorter.terms.size(); ++k) {
    Sum sum;
    for (size_t j = 0; j <= k; ++j) sum.add_product(a.terms[j], b.terms[k - j]);
    product.terms.push_back(sum.result());
  }
  if (product.shift.is_integer())
    product.first += static_cast<int>(std::exchange(product.shift, 0).rational().to_long());
  return product;
}

LocalSeries operator*(LocalSeries a, const Scalar& factor) {
  for (Scalar& term : a.terms) term *= factor;
  return a.trim();
}

LocalSeries reciprocal(const LocalSeries& a) {
  LocalSeries result{-a.first, {}, a.growth * -1, -a.shift, a.source, a.obstacle};
  SeriesQuotient quotient(Polynomial({1}), Polynomial(a.terms));
  for (long k = 0; k < std::ssize(a.terms); ++k) result.terms.push_back(quotient[k]);
  return result;
}

LocalSeries relative_tail(const LocalSeries& a) {
  return positive_part({0, a.terms, {}, {}, {}, a.obstacle}) * a.terms[0].inverse();
}

LocalSeries positive_part(LocalSeries a) {
  for (int power = a.first; power <= 0 && power < a.end(); ++power) a.terms[power - a.first] = 0;
  return a.trim();
}

LocalSeries composed(const std::vector<Scalar>& coefficients, const LocalSeries& u) {
  std::vector<Sum> sums(u.end());
  sums[0].add(coefficients[0]);
  LocalSeries power = u;
  for (size_t k = 1; !power.terms.empty(); ++k) {
    for (int m = power.first; m < u.end(); ++m) sums[m].add_product(coefficients[k], power[m]);
    power.cut(u.end() - u.first, {});
    power = power * u;
  }
  LocalSeries result;
  result.obstacle = u.obstacle;
  for (Sum& sum : sums) result.terms.push_back(sum.result());
  return result.trim();
}

LocalSeries integral(const Scalar& constant, const LocalSeries& slope, const LocalSeries& u) {
  LocalSeries rate = u;
  for (int power = u.first; Scalar & term : rate.terms) term *= power++;
  rate = rate.trim() * slope;
  LocalSeries result{0, {constant}, {}, {}, {}, rate.obstacle};
  for (int power = 1; power < rate.end(); ++power) result.terms.push_back(rate[power] * Rational(1, power));
  return result.trim();
}

}  // namespace qnmasym::inline formal
