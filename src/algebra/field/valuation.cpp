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
  Ball value = exponent == 1 ? symbol_value(Symbol::at(index)) : pow(symbol_power(index, 1), exponent);
  return powers_[key] = std::move(value);
}

Ball Valuation::symbol_value(Symbol symbol) const {
  if (const auto value = placed_.find(symbol); value != placed_.end()) return value->second;
  if (const auto value = symbols_.find(symbol.index()); value != symbols_.end())
    return (*this)(value->second);
  if (atom_of(symbol) == nullptr) throw InputError("'" + symbol.name() + "' has no value");
  return atom_value(symbol);
}

void Valuation::set(Symbol symbol, const Scalar& value) {
  forget_values_with(symbol);
  placed_.erase(symbol);
  symbols_[symbol.index()] = value;
}

void Valuation::place(Symbol symbol, const Ball& value) {
  forget_values_with(symbol);
  placed_[symbol] = value;
}

void Valuation::forget_values_with(Symbol symbol) {
  const auto holds = [&](SymbolSet set) { return (with_dependencies(set) & symbol.bit()) != 0; };
  std::erase_if(powers_,
                [&](const auto& entry) { return holds(Symbol::at(std::get<0>(entry.first)).bit()); });
  std::erase_if(brackets_, [&](const auto& entry) { return holds(entry.first.bit()); });
  std::erase_if(generators_, [&](const auto& entry) {
    return holds(entry.first.first->symbols | entry.first.first->indeterminates);
  });
}

Ball Valuation::polynomial_value(const SymbolPoly& poly) const {
  if (poly.is_constant()) return Ball(poly.content());
  Ball total;
  poly.visit_terms([&](const fmpz* coefficient, std::span<const unsigned long> exponents) {
    const Ball* monomial = nullptr;
    Ball product;
    for (int k = 0; k < std::ssize(exponents); ++k) {
      if (exponents[k] == 0) continue;
      const Ball& power = symbol_power(k, static_cast<int>(exponents[k]));
      monomial = monomial == nullptr ? &power : &(product = *monomial * power);
    }
    if (monomial == nullptr) return acb_add_fmpz(total.get(), total.get(), coefficient, Precision::bits());
    acb_addmul_fmpz(total.get(), monomial->get(), coefficient, Precision::bits());
  });
  if (poly.content() != 1) total *= Ball(poly.content());
  return total;
}

Ball Valuation::coordinates_value(const FieldPtr& field, std::span<const SymbolPoly> coordinates) const {
  if (!field->parent) {
    Ball total = polynomial_value(coordinates[0]);
    if (coordinates[1].is_zero()) return total;
    Ball im = polynomial_value(coordinates[1]);
    acb_mul_onei(im.get(), im.get());
    return total + im;
  }
  const size_t block = field->parent->dimension;
  Ball total = coordinates_value(field->parent, coordinates.subspan((field->degree - 1) * block, block));
  for (size_t k = field->degree - 1; k-- > 0;) {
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
  if (field->root == Root::known) return generators_[key] = (*this)(field->meaning);
  const std::vector<Ball> all = roots(field);
  if (field->root == Root::principal) return generators_[key] = all[0];
  const Ball near = field->root == Root::real ? Ball(field->approximation) : chosen_.at(field);
  Ball value = *std::ranges::min_element(all, {}, [&](const Ball& root) { return (root - near).size(); });
  if (field->root == Root::real) arb_zero(acb_imagref(value.get()));
  return generators_[key] = value;
}

Ball Valuation::operator()(const Scalar& value) const {
  if (value.is_rational()) return Ball(value.rational());
  const Scalar::Fraction& fraction = value.stored_fraction();
  Ball result = coordinates_value(fraction.field, fraction.coordinates);
  for (const auto& [divisor, power] : fraction.denominator) {
    const std::array parts{divisor->value.re, divisor->value.im};
    const Ball base = coordinates_value(ground_field(), parts);
    result = result / (power == 1 ? base : pow(base, power));
  }
  return result;
}

Ball Valuation::accurate(const Scalar& value, long bits, long cancelling) const {
  const long most_guard_bits = 4096 + 2 * cancelling;
  Ball result;
  // Numbers of two words allocate nothing.
  for (long guard = bits <= 64 ? 64 : 128; guard <= most_guard_bits; guard *= 2) {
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
