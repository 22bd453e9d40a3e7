#include <algorithm>
#include <array>

#include "algebra/field/field.h"
#include "algebra/field/scalar.h"

namespace qnmasym::inline algebra {
namespace {

int total_power(const Denominator& denominator) {
  int total = 0;
  for (const auto& entry : denominator) total += entry.second;
  return total;
}

void raise_to(Scalar::Fraction& fraction, const FieldPtr& field) {
  fraction.field = join(fraction.field, field);
  fraction.coordinates.resize(fraction.field->dimension);
}

bool has_long_denominator(std::span<const SymbolPoly> parts) {
  return std::ranges::any_of(parts,
                             [](const SymbolPoly& part) { return COEFF_IS_MPZ(part.content().get()->den); });
}

Rational common_denominator(std::span<const SymbolPoly> parts) {
  Rational common = 1;
  for (const SymbolPoly& part : parts)
    fmpz_lcm(&common.get()->num, &common.get()->num, &part.content().get()->den);
  return common;
}

std::vector<SymbolPoly> scaled(std::span<const SymbolPoly> parts, const Rational& factor) {
  std::vector<SymbolPoly> result(parts.size());
  for (size_t k = 0; k < parts.size(); ++k) {
    if (!parts[k].is_zero()) result[k] = parts[k] * factor;
  }
  return result;
}

}  // namespace

Sum::Slot& Sum::slot(const Denominator& denominator, const FieldPtr& field) {
  const auto found = std::ranges::find(
      slots_, denominator, [](const Slot& s) -> const Denominator& { return s.value.denominator; });
  if (found == slots_.end()) {
    return slots_.emplace_back(Slot{{field, std::vector<SymbolPoly>(field->dimension), denominator}, 1});
  }
  if (found->value.field != field) raise_to(found->value, field);
  return *found;
}

void Sum::Slot::add_product(std::span<const SymbolPoly> a, std::span<const SymbolPoly> b) {
  if (divisor.is_one() && !has_long_denominator(a) && !has_long_denominator(b)) {
    qnmasym::add_product(value.field.get(), a, b, value.coordinates);
    return;
  }
  const Rational below_b = common_denominator(b);
  const Rational growth = (common_denominator(a) * below_b / divisor).numerator();
  if (!growth.is_one()) {
    value.coordinates = scaled(value.coordinates, growth);
    divisor = divisor * growth;
  }
  qnmasym::add_product(value.field.get(), scaled(a, divisor / below_b), scaled(b, below_b),
                       value.coordinates);
}

void Sum::add_product(const Scalar& a, const Scalar& b) {
  if (a.is_zero() || b.is_zero()) return;
  if (!a.fraction_ && !b.fraction_) {
    fmpq_addmul(rational_.get(), a.rational_.get(), b.rational_.get());
  } else if (a.fraction_ && b.fraction_) {
    slot(product(a.denominator(), b.denominator()), join(a.field(), b.field()))
        .add_product(a.fraction_->coordinates, b.fraction_->coordinates);
  } else {
    const Scalar::Fraction& term = a.fraction_ ? *a.fraction_ : *b.fraction_;
    const std::array<SymbolPoly, 2> factor{a.fraction_ ? b.rational_ : a.rational_, SymbolPoly()};
    slot(term.denominator, term.field).add_product(term.coordinates, factor);
  }
}

Scalar Sum::result() {
  if (slots_.empty()) return std::move(rational_);
  for (Slot& each : slots_) {
    if (!each.divisor.is_one()) each.value.coordinates = scaled(each.value.coordinates, 1 / each.divisor);
  }
  if (!rational_.is_zero()) slot({}, ground_field()).value.coordinates[0] += rational_;
  // Small denominators first: nested ones then combine as in Horner's rule.
  if (slots_.size() > 2) {
    std::ranges::stable_sort(slots_, {}, [](const Slot& s) { return total_power(s.value.denominator); });
  }
  Scalar::Fraction& total = slots_[0].value;
  for (auto& [term, divisor] : std::span(slots_).subspan(1)) {
    Denominator common = lcm(total.denominator, term.denominator);
    multiply_parts(total.coordinates, quotient(common, total.denominator));
    multiply_parts(term.coordinates, quotient(common, term.denominator));
    total.denominator = std::move(common);
    raise_to(total, term.field);
    for (size_t k = 0; k < term.coordinates.size(); ++k) total.coordinates[k] += term.coordinates[k];
  }
  return Scalar(std::move(total));
}

}  // namespace qnmasym::inline algebra
