#include "algebra/field/scalar.h"

#include <algorithm>
#include <functional>

#include "algebra/field/field.h"
#include "algebra/function/atom.h"
#include "support/errors.h"

namespace qnmasym::inline algebra {
namespace {

Scalar inverse_of_polynomial(const GaussianPoly& value) {
  Denominator denominator;
  GaussianPoly leading{Rational(1), {}};
  for (const auto& [factor, power] : gaussian_factors(value)) {
    const Divisor* divisor = Divisor::intern(factor);
    DivisionLog::record(divisor);
    denominator = product(denominator, {{divisor, power}});
    leading.re = leading.re * factor.leading_coefficient().re.content().pow(power);
  }
  GaussianPoly unit = *leading.divided_by(value.leading_coefficient());
  return Scalar({ground_field(), {std::move(unit.re), std::move(unit.im)}, std::move(denominator)});
}

}  // namespace

Scalar::Scalar(const GaussianPoly& polynomial)
    : Scalar(Fraction{ground_field(), {polynomial.re, polynomial.im}, {}}) {}

Scalar::Scalar(Fraction fraction) {
  std::vector<SymbolPoly>& parts = fraction.coordinates;
  while (fraction.field->parent && std::all_of(parts.begin() + fraction.field->parent->dimension, parts.end(),
                                               std::mem_fn(&SymbolPoly::is_zero))) {
    fraction.field = FieldPtr(fraction.field->parent);
    parts.resize(fraction.field->dimension);
  }
  cancel(parts, fraction.denominator);
  if (parts.size() == 2 && parts[0].is_constant() && parts[1].is_zero() && fraction.denominator.empty()) {
    rational_ = parts[0].content();
  } else {
    fraction_ = std::make_shared<const Fraction>(std::move(fraction));
  }
}

Scalar::Fraction Scalar::fraction() const {
  return fraction_ ? *fraction_ : Fraction{ground_field(), {rational_, {}}, {}};
}

const FieldPtr& Scalar::field() const { return fraction_ ? fraction_->field : ground_field(); }

const Denominator& Scalar::denominator() const {
  static const Denominator none;
  return fraction_ ? fraction_->denominator : none;
}

Scalar Scalar::numerator() const {
  return denominator().empty() ? *this : Scalar({fraction_->field, fraction_->coordinates, {}});
}

SymbolSet Scalar::symbols() const { return with_dependencies(indeterminates()) & ~all_atoms(); }

bool Scalar::depends_on(Symbol symbol) const {
  return (with_dependencies(indeterminates()) & symbol.bit()) != 0;
}

SymbolSet Scalar::indeterminates() const {
  if (!fraction_) return 0;
  SymbolSet set = 0;
  for (const auto& entry : fraction_->denominator) set |= entry.first->symbols;
  for (int k = 0; k < fraction_->field->dimension; ++k) {
    if (fraction_->coordinates[k].is_zero()) continue;
    set |= fraction_->coordinates[k].symbols();
    for (const Field* f = fraction_->field.get(); f->parent; f = f->parent.get()) {
      if (k % f->dimension >= f->parent->dimension) set |= f->indeterminates;
    }
  }
  return set;
}

long Scalar::complexity() const {
  constexpr long number_cost = 1L << 10, symbol_cost = 1L << 20;
  if (!fraction_) return std::min(rational_.bits(), number_cost);
  long cost = number_cost + static_cast<long>(fraction_->denominator.size());
  for (const SymbolPoly& part : fraction_->coordinates) {
    cost += part.is_constant() ? part.length() : symbol_cost * (part.length() + part.total_degree());
  }
  return cost + (fraction_->field->indeterminates != 0 ? symbol_cost : 0);
}

Scalar Scalar::inverse() const {
  if (!fraction_) return 1 / rational_;
  const Scalar below = expanded(fraction_->denominator);
  if (!field()->parent) {
    return below * inverse_of_polynomial({fraction_->coordinates[0], fraction_->coordinates[1]});
  }
  const auto [norm, cofactor] = relative_norm(numerator(), field());
  return below * norm.inverse() * cofactor;
}

Scalar Scalar::pow(long exponent) const {
  if (!fraction_) return rational_.pow(exponent);
  if (exponent < 0) return inverse().pow(-exponent);
  if (exponent == 0) return 1;
  const Scalar half = pow(exponent / 2);
  return exponent % 2 == 0 ? half * half : half * half * *this;
}

Scalar Scalar::derivative(Symbol symbol) const {
  Scalar result = partial_derivative(symbol);
  if (!has_atoms(*this)) return result;
  for (const Symbol atom : members(indeterminates() & all_atoms())) {
    if (const Scalar inner = atom_derivative(atom, symbol); !inner.is_zero())
      result += partial_derivative(atom) * inner;
  }
  return result;
}

Scalar Scalar::partial_derivative(Symbol symbol) const {
  if (!fraction_) return {};
  Fraction slope = *fraction_;
  for (SymbolPoly& part : slope.coordinates) part = part.derivative(symbol);
  Sum sum;
  sum.add(Scalar(std::move(slope)));
  for (const auto& [divisor, power] : fraction_->denominator) {
    if ((divisor->symbols & symbol.bit()) == 0) continue;
    const GaussianPoly& f = divisor->value;
    const Scalar logarithmic(
        {ground_field(), {f.re.derivative(symbol), f.im.derivative(symbol)}, {{divisor, 1}}});
    sum.add_product(*this, logarithmic * -power);
  }
  return sum.result();
}

Scalar Scalar::scaled(const Rational& factor) const {
  if (!fraction_ || factor.is_zero()) return rational_ * factor;
  if (factor.is_one()) return *this;
  auto copy = std::make_shared<Fraction>(*fraction_);
  for (SymbolPoly& part : copy->coordinates) {
    if (!part.is_zero()) part = part * factor;
  }
  Scalar result;
  result.fraction_ = std::move(copy);
  return result;
}

Scalar operator+(const Scalar& a, const Scalar& b) {
  if (!a.fraction_ && !b.fraction_) return a.rational_ + b.rational_;
  if (a.is_zero() || b.is_zero()) return a.is_zero() ? b : a;
  Sum sum;
  sum.add(a);
  sum.add(b);
  return sum.result();
}

Scalar operator*(const Scalar& a, const Scalar& b) {
  if (!a.fraction_) return b.scaled(a.rational_);
  if (!b.fraction_) return a.scaled(b.rational_);
  Sum sum;
  sum.add_product(a, b);
  return sum.result();
}

bool operator==(const Scalar& a, const Scalar& b) {
  if (!a.fraction_ || !b.fraction_) return a.fraction_ == b.fraction_ && a.rational_ == b.rational_;
  return a.field() == b.field() && a.denominator() == b.denominator() &&
         a.fraction_->coordinates == b.fraction_->coordinates;
}

Scalar expanded(const Denominator& denominator) {
  Scalar::Fraction one = Scalar(1).fraction();
  multiply_parts(one.coordinates, denominator);
  return Scalar(std::move(one));
}

}  // namespace qnmasym::inline algebra
