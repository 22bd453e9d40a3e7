#include "continuation/features/stretch.h"

#include <cmath>
#include <stdexcept>

namespace qnmasym::inline continuation {

void Stretch::move(Symbol symbol, const Ball& first, const Ball& last) {
  ends_[0].place(symbol, first);
  ends_[1].place(symbol, last);
}

void Stretch::move(Symbol symbol, const Scalar& value) {
  const auto [first, last] = at_the_ends(value);
  move(symbol, first, last);
}

std::array<Ball, 2> Stretch::at_the_ends(const Scalar& value) const {
  try {
    return {ends_[0](value), ends_[1](value)};
  } catch (const std::runtime_error&) {
    return {Ball(NAN), Ball(NAN)};
  }
}

ScaledModel Stretch::chord(const Scalar& value) const {
  const auto [first, last] = at_the_ends(value);
  return {{first, last, length_}};
}

ScaledModel Stretch::function(Symbol symbol) {
  using Kind = Atom::Kind;
  const Atom* atom = atom_of(symbol);
  if (atom == nullptr) return chord(Scalar(symbol));
  const Ball i(Complex(0, 1)), one(1.0);
  const auto argument = [&] { return (*this)(atom->argument); };
  switch (atom->kind) {
    case Kind::exp:
      return {one, argument().expanded()};
    case Kind::log:
      return {log(argument())};
    case Kind::power:
      return pow(argument(), (*this)(atom->exponent).expanded());
    case Kind::sin:
    case Kind::cos: {
      const TaylorModel phase = argument().expanded() * i;
      const Ball half = atom->kind == Kind::cos ? Ball(0.5) : ldexp(-i, -1);
      return ScaledModel{half, phase} + ScaledModel{half.conjugate(), phase * -one};
    }
    case Kind::atan: {
      const ScaledModel x = argument();
      return {(log(x * ScaledModel{-i} + ScaledModel{one}) - log(x * ScaledModel{i} + ScaledModel{one})) *
              ldexp(i, -1)};
    }
    default:
      return chord(Scalar(symbol));
  }
}

const ScaledModel& Stretch::power(Symbol symbol, long exponent) {
  const std::pair key(symbol, exponent);
  if (const auto known = powers_.find(key); known != powers_.end()) return known->second;
  return powers_[key] = exponent == 1 ? function(symbol)
                                      : power(symbol, exponent / 2) * power(symbol, (exponent + 1) / 2);
}

const ScaledModel& Stretch::generator(const FieldPtr& field) {
  if (const auto known = generators_.find(field); known != generators_.end()) return known->second;
  const bool is_square_root = field->root == Root::principal && field->symbols != 0;
  return generators_[field] = is_square_root ? pow((*this)(-field->lower_coefficients[0]), Ball(0.5))
                                             : chord(algebra::generator(field));
}

ScaledModel Stretch::polynomial(const SymbolPoly& poly) {
  ScaledModel sum;
  if (poly.is_constant()) return {Ball(poly.content())};
  for (const SymbolPoly::Term& term : poly.terms()) {
    ScaledModel product{Ball(term.coefficient)};
    for (int k = 0; k < std::ssize(term.exponents); ++k) {
      if (term.exponents[k] > 0) product = product * power(Symbol::at(k), term.exponents[k]);
    }
    sum = sum + product;
  }
  return sum;
}

ScaledModel Stretch::coordinates(const FieldPtr& field, std::span<const SymbolPoly> parts) {
  if (!field->parent) return polynomial(parts[0]) + polynomial(parts[1]) * ScaledModel{Ball(Complex(0, 1))};
  const size_t block = field->parent->dimension;
  ScaledModel sum;
  for (size_t k = field->degree; k-- > 0;) {
    if (!sum.factor.is_zero()) sum = sum * generator(field);
    sum = sum + coordinates(field->parent, parts.subspan(k * block, block));
  }
  return sum;
}

ScaledModel Stretch::operator()(const Scalar& value) {
  if (value.is_rational()) return {Ball(value.rational())};
  const Scalar::Fraction& fraction = value.stored_fraction();
  ScaledModel result = coordinates(fraction.field, fraction.coordinates);
  for (const auto& [divisor, exponent] : fraction.denominator) {
    const std::array parts{divisor->value.re, divisor->value.im};
    result = result * pow(coordinates(ground_field(), parts), Ball(-exponent));
  }
  return result;
}

}  // namespace qnmasym::inline continuation
