#include "numeric/rational.h"

#include <cmath>
#include <cstring>

#include "support/errors.h"

namespace qnmasym::inline numeric {

Rational::Rational(long numerator, long denominator)
    : Rational(Rational(numerator) / Rational(denominator)) {}

Rational Rational::from_integer(const fmpz* integer) {
  Rational result;
  fmpz_set(&result.value_.num, integer);
  return result;
}

Rational Rational::parse(const std::string& text) {
  Rational result;
  if (fmpq_set_str(result.get(), text.c_str(), 10) != 0 || result.value_.den == 0) {
    throw InputError("'" + text + "' is not a rational number");
  }
  fmpq_canonicalise(result.get());
  return result;
}

Rational Rational::from_double(double value) {
  int exponent = 0;
  const double mantissa = std::ldexp(std::frexp(value, &exponent), 53);
  return Rational(static_cast<long>(mantissa)) * Rational(2).pow(exponent - 53);
}

long Rational::bits() const { return static_cast<long>(fmpz_bits(&value_.num) + fmpz_bits(&value_.den)) - 1; }

Rational Rational::floor() const {
  Rational result;
  fmpz_fdiv_q(&result.value_.num, &value_.num, &value_.den);
  return result;
}

Rational Rational::pow(long exponent) const {
  if (is_zero() && exponent < 0) throw InputError("division by zero");
  Rational result;
  fmpq_pow_si(result.get(), get(), exponent);
  return result;
}

long Rational::to_long() const {
  const Rational whole = floor();
  return whole.bits() > 61 ? sign() * (1L << 61) : fmpz_get_si(&whole.value_.num);
}

std::string Rational::str() const {
  std::string text(fmpz_sizeinbase(&value_.num, 10) + fmpz_sizeinbase(&value_.den, 10) + 3, '\0');
  fmpq_get_str(text.data(), 10, get());
  text.resize(std::strlen(text.c_str()));
  return text;
}

Rational Rational::operator-() const {
  Rational result;
  fmpq_neg(result.get(), get());
  return result;
}

Rational operator+(const Rational& a, const Rational& b) {
  Rational result;
  fmpq_add(result.get(), a.get(), b.get());
  return result;
}

Rational operator-(const Rational& a, const Rational& b) {
  Rational result;
  fmpq_sub(result.get(), a.get(), b.get());
  return result;
}

Rational operator*(const Rational& a, const Rational& b) {
  Rational result;
  fmpq_mul(result.get(), a.get(), b.get());
  return result;
}

Rational operator/(const Rational& a, const Rational& b) {
  if (b.is_zero()) throw InputError("division by zero");
  Rational result;
  fmpq_div(result.get(), a.get(), b.get());
  return result;
}

Rational gcd(const Rational& a, const Rational& b) {
  Rational result;
  fmpq_gcd(result.get(), a.get(), b.get());
  return result;
}

Rational power_part(const Rational& value, int degree) {
  constexpr long largest_trial_divisor = 2000;
  Rational rest = value.numerator().abs() * value.denominator().pow(degree - 1);
  Rational root = 1 / value.denominator();
  if (rest.is_zero()) return 1;
  fmpz* remaining = &rest.get()->num;
  for (long p = 2; p < largest_trial_divisor && !rest.is_one(); ++p) {
    long count = 0;
    for (; fmpz_divisible_si(remaining, p) != 0; ++count) fmpz_divexact_si(remaining, remaining, p);
    if (count >= degree) root = root * Rational(p).pow(count / degree);
  }
  Rational last;
  fmpz_root(&last.get()->num, remaining, degree);
  return last.pow(degree) == rest ? root * last : root;
}

}  // namespace qnmasym::inline numeric
