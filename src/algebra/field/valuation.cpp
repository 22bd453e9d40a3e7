#include "algebra/field/valuation.h"

#include <algorithm>

#include "support/errors.h"

namespace qnmasym::inline algebra {

SymbolSet Valuation::known() const {
  SymbolSet set = 0;
  for (const auto& entry : symbols_) set |= Symbol::at(entry.first).bit();
  return set;
}

const Ball& Valuation::symbol_power(int index, int exponent) const {
  const std::tuple key(index, exponent, Precision::bits());
  if (const auto found = powers_.find(key); found != powers_.end()) return found->second;
  const auto value = symbols_.find(index);
  if (value == symbols_.end()) throw InputError("'" + Symbol::at(index).name() + "' has no value");
  return powers_[key] = pow((*this)(value->second), exponent);
}

Ball Valuation::polynomial_value(const SymbolPoly& poly) const {
  Ball total;
  for (const SymbolPoly::Term& term : poly.terms()) {
    Ball value(term.coefficient);
    for (int k = 0; k < std::ssize(term.exponents); ++k) {
      if (term.exponents[k] != 0) value *= symbol_power(k, term.exponents[k]);
    }
    total += value;
  }
  return total;
}

Ball Valuation::coordinates_value(const FieldPtr& field, std::span<const SymbolPoly> coordinates) const {
  if (!field->parent) {
    const Ball re = polynomial_value(coordinates[0]);
    return coordinates[1].is_zero() ? re : re + polynomial_value(coordinates[1]) * Complex(0, 1);
  }
  const size_t block = field->parent->dimension;
  Ball total;
  for (size_t k = field->degree; k-- > 0;) {
    if (acb_is_zero(total.get()) == 0) total *= generator_value(field);
    total += coordinates_value(field->parent, coordinates.subspan(k * block, block));
  }
  return total;
}

std::vector<Ball> Valuation::roots(const FieldPtr& field) const {
  std::vector<Ball> coefficients;
  for (const Scalar& c : field->lower_coefficients) coefficients.push_back((*this)(c));
  if (field->degree == 2 && field->lower_coefficients[1].is_zero()) {
    const Ball root = sqrt(-coefficients[0]);
    return {root, -root};
  }
  coefficients.emplace_back(1);
  return polynomial_roots(coefficients);
}

const Ball& Valuation::generator_value(const FieldPtr& field) const {
  const std::pair key(field, Precision::bits());
  if (const auto found = generators_.find(key); found != generators_.end()) return found->second;
  const std::vector<Ball> all = roots(field);
  if (field->root == Root::principal) return generators_[key] = all[0];
  const Ball near = field->root == Root::real ? Ball(field->approximation) : chosen_.at(field);
  Ball value = *std::ranges::min_element(all, {}, [&](const Ball& root) { return (root - near).size(); });
  if (field->root == Root::real) arb_zero(acb_imagref(value.get()));
  return generators_[key] = value;
}

Ball Valuation::operator()(const Scalar& value) const {
  if (value.is_rational()) return Ball(value.rational());
  const Scalar::Fraction fraction = value.fraction();
  Ball result = coordinates_value(fraction.field, fraction.coordinates);
  for (const auto& [divisor, power] : fraction.denominator) {
    const std::vector<SymbolPoly> parts{divisor->value.re, divisor->value.im};
    result = result / pow(coordinates_value(ground_field(), parts), power);
  }
  return result;
}

Ball Valuation::accurate(const Scalar& value, long bits) const {
  constexpr long most_guard_bits = 4096;
  Ball result;
  for (long guard = 128; guard <= most_guard_bits; guard *= 2) {
    const Precision precision(bits + guard);
    result = (*this)(value);
    if (result.accurate_bits() >= bits) return result;
  }
  if (!result.is_finite()) throw InputError("division by zero");
  return result.contains_zero() ? Ball() : result;
}

std::vector<Valuation> Valuation::conjugates(const FieldPtr& base, const FieldPtr& top) const {
  std::vector<Valuation> all{*this};
  for (const FieldPtr& field : storeys(base, top)) {
    if (field->root != Root::any) continue;
    std::vector<Valuation> next;
    for (const Valuation& below : all) {
      for (const Ball& root : below.roots(field)) next.emplace_back(below).choose(field, root);
    }
    all = std::move(next);
  }
  return all;
}

}  // namespace qnmasym::inline algebra
