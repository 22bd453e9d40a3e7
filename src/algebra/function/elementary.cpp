#include "algebra/function/elementary.h"

#include "algebra/field/field.h"
#include "algebra/field/polynomial.h"
#include "algebra/function/special.h"
#include "support/errors.h"
#include "support/limits.h"

namespace qnmasym::inline algebra {
namespace {

using Kind = Atom::Kind;

Scalar made(Kind kind, const Scalar& argument) { return Scalar(intern({kind, argument})); }

/// The atom of this kind that the value holds, if it holds just one indeterminate of the kind.
std::optional<Symbol> only_atom(const Scalar& value, Kind kind) {
  std::optional<Symbol> found;
  for (const Symbol symbol : members(value.indeterminates() & all_atoms())) {
    if (atom_of(symbol)->kind != kind) continue;
    if (found) return std::nullopt;
    found = symbol;
  }
  return found;
}

/// value/pi, if that is rational.
std::optional<Rational> half_turns(const Scalar& value) {
  if (value.is_zero()) return Rational();
  if (!only_atom(value, Kind::pi)) return std::nullopt;
  const DivisionLog paused;
  const Scalar ratio = value / pi_value();
  return ratio.is_rational() ? std::optional(ratio.rational()) : std::nullopt;
}

/// cos(pi x), where it is rational: Niven's theorem lists these.
std::optional<Rational> rational_cosine(const Rational& x) {
  const Rational sixths = (x - 2 * (x / 2).floor()) * 6;
  if (!sixths.is_integer()) return std::nullopt;
  const long k = std::min(sixths.to_long(), 12 - sixths.to_long());
  if (k == 1 || k == 5) return std::nullopt;
  return k % 6 == 0 ? Rational(3 - k, 3) : Rational(3 - k, 2);
}

/// The positive rational whose power `index` is the value.
std::optional<Rational> rational_root(const Rational& value, const Rational& index) {
  if (value.sign() <= 0 || index > limits::number_bits) return std::nullopt;
  Rational root;
  fmpz_root(&root.get()->num, &value.get()->num, index.to_long());
  fmpz_root(&root.get()->den, &value.get()->den, index.to_long());
  return root.pow(index.to_long()) == value ? std::optional(root) : std::nullopt;
}

Scalar whole_power(const Scalar& base, const Rational& exponent) {
  const long size = base.is_rational() ? base.rational().bits() : limits::number_bits / limits::degree;
  if (exponent.abs() * size > limits::number_bits) throw InputError("an exponent is over the limit of size");
  return base.pow(exponent.to_long());
}

Scalar replaced_in(const SymbolPoly& poly, const std::map<Symbol, Scalar>& replacements,
                   std::map<Symbol, Scalar>::const_iterator next) {
  while (next != replacements.end() && poly.degree(next->first) == 0) ++next;
  if (next == replacements.end()) return Scalar(GaussianPoly{poly, {}});
  const std::vector<SymbolPoly> coefficients = poly.coefficients(next->first);
  Scalar total;
  for (size_t k = coefficients.size(); k-- > 0;)
    total = total * next->second + replaced_in(coefficients[k], replacements, std::next(next));
  return total;
}

Scalar replaced_in(const FieldPtr& field, const std::vector<SymbolPoly>& coordinates,
                   const std::map<Symbol, Scalar>& replacements) {
  Sum sum;
  for (int k = 0; k < field->dimension; ++k) {
    if (coordinates[k].is_zero()) continue;
    sum.add_product(replaced_in(coordinates[k], replacements, replacements.begin()), basis_element(field, k));
  }
  return sum.result();
}

}  // namespace

Scalar pi_value() { return made(Kind::pi, 0); }

Scalar exp_of(const Scalar& argument) {
  if (const auto turns = half_turns(argument * -Scalar::imaginary_unit()); turns && (*turns * 2).is_integer())
    return Scalar::imaginary_unit().pow((*turns * 2 - 4 * (*turns / 2).floor()).to_long());
  if (const std::optional<Symbol> logarithm = only_atom(argument, Kind::log)) {
    const auto [above, below] = as_quotient(argument, *logarithm);
    if (above.degree() == 1 && below.degree() == 0) {
      const DivisionLog paused;
      const Scalar rate = above[1] / below[0];
      if (rate.symbols() == 0)
        return power_of(atom_of(*logarithm)->argument, rate) * exp_of(above[0] / below[0]);
    }
  }
  return made(Kind::exp, argument);
}

Scalar log_of(const Scalar& argument) {
  if (argument.is_zero()) throw InputError("the logarithm of zero");
  if (argument == 1) return 0;
  const std::optional<Symbol> exponential = only_atom(argument, Kind::exp);
  if (exponential && argument == Scalar(*exponential) && atom_of(*exponential)->argument.is_rational())
    return atom_of(*exponential)->argument;
  return made(Kind::log, argument);
}

Scalar power_of(const Scalar& base, const Scalar& exponent) {
  if (base == 1) return 1;
  if (exponent.is_integer()) return whole_power(base, exponent.rational());
  if (exponent.is_rational() && exponent.rational().sign() < 0) return power_of(base, -exponent).inverse();
  if (base.is_zero()) {
    if (exponent.is_rational()) return 0;
    throw InputError("zero can only be raised to a rational power");
  }
  if (base.is_rational() && exponent.is_rational()) {
    if (const auto root = rational_root(base.rational(), exponent.rational().denominator()))
      return whole_power(*root, exponent.rational().numerator());
  }
  return Scalar(intern({Kind::power, base, exponent}));
}

Scalar sin_of(const Scalar& argument) {
  if (const auto turns = half_turns(argument)) {
    if (const auto value = rational_cosine(*turns - Rational(1, 2))) return *value;
  }
  return made(Kind::sin, argument);
}

Scalar cos_of(const Scalar& argument) {
  if (const auto turns = half_turns(argument)) {
    if (const auto value = rational_cosine(*turns)) return *value;
  }
  return made(Kind::cos, argument);
}

Scalar atan_of(const Scalar& argument) {
  if (argument * argument == -1) throw InputError("atan is infinite at I and at -I");
  if (argument == 1 || argument == -1) return argument * pi_value() / 4;
  return argument.is_zero() ? argument : made(Kind::atan, argument);
}

Scalar erf_of(const Scalar& argument) { return argument.is_zero() ? argument : made(Kind::erf, argument); }

Scalar applied_to(const Atom& atom, const Scalar& argument) {
  switch (atom.kind) {
    case Kind::exp:
      return exp_of(argument);
    case Kind::log:
      return log_of(argument);
    case Kind::power:
      return power_of(argument, atom.exponent);
    case Kind::sin:
      return sin_of(argument);
    case Kind::cos:
      return cos_of(argument);
    case Kind::atan:
      return atan_of(argument);
    case Kind::erf:
      return erf_of(argument);
    case Kind::special:
      return special_of(atom.function, atom.orders, argument);
    default:
      break;
  }
  Atom other = atom;
  other.argument = argument;
  other.bracket.reset();
  return Scalar(intern(other));
}

Scalar replaced(const Scalar& value, const std::map<Symbol, Scalar>& replacements) {
  SymbolSet touched = 0;
  for (const auto& entry : replacements) touched |= entry.first.bit();
  if ((value.indeterminates() & touched) == 0) return value;
  Scalar result = replaced_in(value.field(), value.fraction().coordinates, replacements);
  for (const auto& [divisor, power] : value.denominator()) {
    result *=
        (divisor->symbols & touched) == 0
            ? Scalar({ground_field(), {Rational(1), {}}, {{divisor, power}}})
            : replaced_in(ground_field(), {divisor->value.re, divisor->value.im}, replacements).pow(-power);
  }
  return result;
}

Scalar composed(const Scalar& value, Symbol symbol, const Scalar& replacement) {
  std::map<Symbol, Scalar> replacements{{symbol, replacement}};
  for (const Symbol atom : varying_atoms({value}, symbol)) {
    Atom definition = *atom_of(atom);
    definition.exponent = replaced(definition.exponent, replacements);
    for (Scalar& order : definition.orders) order = replaced(order, replacements);
    const Scalar argument = definition.kind == Kind::zero ? composed(definition.argument, symbol, replacement)
                                                          : replaced(definition.argument, replacements);
    replacements[atom] = applied_to(definition, argument);
  }
  return replaced(value, replacements);
}

}  // namespace qnmasym::inline algebra
