#include "algebra/field/adjoin.h"

#include <algorithm>

#include "algebra/field/factor.h"
#include "algebra/field/residue.h"
#include "algebra/function/atom.h"

namespace qnmasym::inline algebra {
namespace {

constexpr long decision_bits = 256;

/// A positive rational s with value/s^degree free of fractions and of small factors to that power.
Rational numerical_power_part(const Scalar& value, int degree) {
  Rational content;
  for (const SymbolPoly& part : value.fraction().coordinates) content = gcd(content, part.content());
  return power_part(content, degree);
}

/// The least multiple c x of a root x whose polynomial has no symbols in denominators, as that polynomial and
/// c.
std::pair<std::vector<Scalar>, Scalar> integral_form(const Polynomial& monic) {
  const int d = monic.degree();
  Denominator needed;
  for (int k = 0; k < d; ++k) {
    Denominator own = monic[k].denominator();
    for (auto& entry : own) entry.second = (entry.second + d - k - 1) / (d - k);
    needed = lcm(needed, own);
  }
  const Scalar scale = expanded(needed);
  std::vector<Scalar> lower(d);
  for (int k = 0; k < d; ++k) lower[k] = monic[k] * scale.pow(d - k);
  return {lower, scale};
}

/// Whichever of value and -value is nearer to the target.
Scalar with_sign_of(const Scalar& value, const Ball& target, const Valuation& sample) {
  const Ball here = sample.accurate(value, decision_bits);
  return (here - target).size() <= (here + target).size() ? value : -value;
}

}  // namespace

Scalar power_part(const Scalar& value, int degree) {
  Denominator below = value.denominator();
  for (auto& entry : below) entry.second = (entry.second + degree - 1) / degree;
  Scalar root({ground_field(), {Rational(1), {}}, below});
  const Scalar whole = value * expanded(below).pow(degree);
  SymbolPoly common;
  Rational leading;
  for (const SymbolPoly& part : whole.fraction().coordinates) {
    common = gcd(common, part);
    if (leading.is_zero()) leading = part.content();
  }
  for (const auto& [part, power] : common.factors())
    root *= Scalar(GaussianPoly{part, {}}).pow(power / degree);
  root *= numerical_power_part(whole, degree);
  if (leading.sign() > 0 || degree % 4 == 0) return root;
  return degree % 2 == 0 ? root * Scalar::imaginary_unit() : -root;
}

Adjoined adjoin_root(const Polynomial& irreducible, const FieldPtr& field) {
  if (irreducible.degree() == 1) return {field, -irreducible[0]};
  if (irreducible.degree() == 2) {
    const Scalar centre = irreducible[1] * Rational(-1, 2);
    const Scalar discriminant = centre * centre - irreducible[0];
    const Scalar outside = power_part(discriminant, 2);
    const FieldPtr top = extend(field, {-discriminant / outside.pow(2), 0}, Root::any);
    return {top, centre + outside * generator(top)};
  }
  const int d = irreducible.degree();
  if (irreducible == Polynomial::monomial(1, d) + Polynomial({irreducible[0]})) {
    const Scalar outside = power_part(-irreducible[0], d);
    std::vector<Scalar> lower(d);
    lower[0] = irreducible[0] / outside.pow(d);
    const FieldPtr top = extend(field, std::move(lower), Root::any);
    return {top, outside * generator(top)};
  }
  auto [lower, scale] = integral_form(irreducible);
  const FieldPtr top = extend(field, std::move(lower), Root::any);
  return {top, generator(top) / scale};
}

SquareRoot adjoin_square_root(const Scalar& radicand, const FieldPtr& field, const Valuation& sample) {
  if (radicand.is_zero()) return {{field, 0}, true};
  const Precision precision(decision_bits);
  const Ball target = sqrt(sample.accurate(radicand, decision_bits));
  // Factoring over a tall tower is slow, and most radicands are quickly seen to be no squares.
  const bool is_new = field->parent && is_surely_no_square(radicand, field);
  const std::vector<IrreducibleFactor> factors =
      is_new ? std::vector<IrreducibleFactor>() : factor(Polynomial({-radicand, 0, 1}), field);
  if (factors.size() == 2) {
    const Scalar value = with_sign_of(factors[0].polynomial[0], target, sample);
    // A positive multiple of an earlier principal root is principal everywhere.
    const bool earlier =
        value.field()->root == Root::principal && (value / generator(value.field())).is_rational();
    return {{field, value}, earlier || radicand.symbols() == 0};
  }
  Scalar outside = radicand.is_rational() || !radicand.denominator().empty()
                       ? power_part(radicand, 2)
                       : numerical_power_part(radicand, 2);
  const FieldPtr top = extend(field, {-radicand / outside.pow(2), 0}, Root::principal);
  return {{top, with_sign_of(outside * generator(top), target, sample)}, radicand.denominator().empty()};
}

Adjoined adjoin_known_root(const Polynomial& p, const Scalar& value, const FieldPtr& field,
                           const Valuation& sample) {
  const Precision precision(decision_bits);
  const Ball x = sample.accurate(value, decision_bits);
  const auto miss = [&](const IrreducibleFactor& f) {
    Ball total;
    Wide size = 0;
    for (int k = f.polynomial.degree(); k >= 0; --k) {
      total = total * x + sample(f.polynomial[k]);
      size = size * x.size() + sample(f.polynomial[k]).size();
    }
    return total.size() / size;
  };
  const Polynomial minimal = std::ranges::min(factor(p, field), {}, miss).polynomial;
  if (minimal.degree() == 1) return {field, -minimal[0]};
  // A generator of degree 2 is a square root.
  const Scalar centre = minimal.degree() == 2 ? minimal[1] * Rational(-1, 2) : 0;
  auto [lower, scale] = integral_form(minimal.shifted(centre));
  const bool is_real_number = arb_contains_zero(acb_imagref(x.get())) != 0 && value.symbols() == 0;
  if (has_atoms(value)) {
    const FieldPtr top = extend(field, std::move(lower), Root::known, {}, (value - centre) * scale);
    return {top, centre + generator(top) / scale};
  }
  if (minimal.degree() > 2 && is_real_number && scale == 1) {
    const FieldPtr top = extend(field, std::move(lower), Root::real, x.real());
    return {top, generator(top)};
  }
  if (minimal.degree() > 2 || value.symbols() != 0) return {value.field(), value};
  const SquareRoot root = adjoin_square_root(centre * centre - minimal[0], field, sample);
  return {root.field, centre + with_sign_of(root.value, x - sample(centre), sample)};
}

PositiveRoot adjoin_positive_root(const Polynomial& p, long k, const FieldPtr& field) {
  long height = 0;
  for (const Scalar& c : p.coefficients()) {
    for (const SymbolPoly& part : c.fraction().coordinates) height = std::max(height, part.bits());
  }
  const Precision precision(decision_bits + 4 * height);
  const Valuation numbers;
  std::vector<std::pair<Rational, Polynomial>> positive;
  for (const IrreducibleFactor& f : factor(p, field)) {
    std::vector<Ball> coefficients;
    for (const Scalar& c : f.polynomial.coefficients()) coefficients.push_back(numbers(c));
    for (const Ball& root : polynomial_roots(coefficients)) {
      if (arb_is_positive(acb_realref(root.get())) != 0 && arb_contains_zero(acb_imagref(root.get())) != 0) {
        positive.emplace_back(root.real(), f.polynomial);
      }
    }
  }
  const int count = static_cast<int>(positive.size());
  if (k < 0) k += count + 1;
  if (k < 1 || k > count) return {count, std::nullopt};
  std::ranges::sort(positive, {}, &decltype(positive)::value_type::first);
  const auto& [where, minimal] = positive[k - 1];
  if (minimal.degree() == 1) return {count, Adjoined{field, -minimal[0]}};
  if (minimal.degree() == 2) {
    const Scalar centre = minimal[1] * Rational(-1, 2);
    const SquareRoot root = adjoin_square_root(centre * centre - minimal[0], field, numbers);
    return {count,
            Adjoined{root.field, centre + with_sign_of(root.value, Ball(where) - numbers(centre), numbers)}};
  }
  const FieldPtr top = extend(field, integral_form(minimal).first, Root::real, where);
  return {count, Adjoined{top, generator(top)}};
}

SignChange::SignChange(const FieldPtr& square_root, const FieldPtr& top) : square_root_(square_root) {
  for (const FieldPtr& field : storeys(square_root, top)) {
    std::vector<Scalar> lower;
    for (const Scalar& c : field->lower_coefficients) lower.push_back((*this)(c));
    const FieldPtr parent = (*this)(field->parent);
    const bool unchanged = parent == field->parent && lower == field->lower_coefficients;
    images_[field] = unchanged ? field : extend(parent, std::move(lower), field->root, {}, field->meaning);
  }
}

FieldPtr SignChange::operator()(const FieldPtr& field) const {
  const auto image = images_.find(field);
  return image == images_.end() ? field : image->second;
}

Scalar SignChange::operator()(const Scalar& value) const {
  if (value.field()->dimension < square_root_->dimension) return value;
  Scalar::Fraction image = value.fraction();
  image.field = (*this)(image.field);
  for (int k = 0; k < image.field->dimension; ++k) {
    if (k % square_root_->dimension >= square_root_->parent->dimension)
      image.coordinates[k] = -image.coordinates[k];
  }
  return Scalar(std::move(image));
}

}  // namespace qnmasym::inline algebra
