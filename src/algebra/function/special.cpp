// Formulas are cited from the DLMF, https://dlmf.nist.gov.
#include "algebra/function/special.h"

#include <algorithm>
#include <array>

#include "algebra/function/elementary.h"
#include "support/errors.h"
#include "support/limits.h"

namespace qnmasym::inline algebra {
namespace {

using enum Special;

constexpr std::array<SpecialName, 8> all_special_names{
    {{Special::gamma, "gamma", "Gamma", "\\Gamma", "x", 0},
     {polygamma, "polygamma", "PolyGamma", nullptr, "n, x", 1},
     {lambertw, "lambertw", "ProductLog", "W", "x", 0},
     {besselj, "besselj", "BesselJ", "J", "nu, x", 1},
     {bessely, "bessely", "BesselY", "Y", "nu, x", 1},
     {besseli, "besseli", "BesselI", "I", "nu, x", 1},
     {besselk, "besselk", "BesselK", "K", "nu, x", 1},
     {hyp2f1, "hyp2f1", "Hypergeometric2F1", "{}_{2}F_{1}", "a, b, c, x", 3}}};

bool is_pole_of_gamma(const Scalar& x) { return x.is_integer() && x.rational().sign() <= 0; }

/// At whole numbers and halfway between them.
std::optional<Scalar> plain_gamma(const Scalar& x) {
  if (!(x * 2).is_integer() || x.rational().abs() > limits::degree) return std::nullopt;
  if (x == 1) return 1;
  if (x == Scalar(Rational(1, 2))) return power_of(pi_value(), x);
  return x.rational() > 1 ? *plain_gamma(x - 1) * (x - 1) : *plain_gamma(x + 1) / x;
}

/// Where the series ends.
std::optional<Scalar> plain_hypergeometric(const std::vector<Scalar>& orders, const Scalar& x) {
  const Scalar &a = orders[0], &b = orders[1], &c = orders[2];
  const auto ends = [](const Scalar& order) {
    return is_pole_of_gamma(order) && -order.rational() <= limits::degree;
  };
  if (!x.is_zero() && !ends(a) && !ends(b) && !is_pole_of_gamma(c)) return std::nullopt;
  Scalar sum = 1, term = 1;
  for (long k = 0; !(x * (a + k) * (b + k)).is_zero(); ++k) {
    if ((c + k).is_zero() || k > limits::degree)
      throw InputError("hyp2f1(a, b, c, x) is infinite where c is 0, -1, -2, ...");
    term *= x * (a + k) * (b + k) / ((c + k) * (k + 1));
    sum += term;
  }
  return sum;
}

std::optional<Scalar> plain_bessel(Special function, const Scalar& order, const Scalar& x) {
  if (order.is_integer() && order.rational().sign() < 0) {
    const bool changes_sign = (function == besselj || function == bessely) && !(order / 2).is_integer();
    return special_of(function, {-order}, x) * (changes_sign ? -1 : 1);
  }
  if (!x.is_zero()) return std::nullopt;
  if ((function == besselj || function == besseli) && order.is_rational() && order.rational().sign() >= 0)
    return order.is_zero() ? 1 : 0;
  throw InputError("this Bessel function has no finite value at 0");
}

std::optional<Scalar> plain_value(Special function, const std::vector<Scalar>& orders, const Scalar& x) {
  if (function == polygamma && (!is_pole_of_gamma(-orders[0]) || orders[0].rational() > limits::order))
    throw InputError("the order of polygamma is a whole number from 0 to " + std::to_string(limits::order));
  if ((function == Special::gamma || function == polygamma) && is_pole_of_gamma(x))
    throw InputError("the gamma function is infinite at 0, -1, -2, ...");
  if (function == Special::gamma) return plain_gamma(x);
  if (function == hyp2f1) return plain_hypergeometric(orders, x);
  if (function >= besselj && function <= besselk) return plain_bessel(function, orders[0], x);
  return function == lambertw && x.is_zero() ? std::optional(x) : std::nullopt;
}

}  // namespace

std::span<const SpecialName> special_names() { return all_special_names; }

Scalar special_of(Special function, std::vector<Scalar> orders, const Scalar& argument) {
  if (const std::optional<Scalar> value = plain_value(function, orders, argument)) return *value;
  return Scalar(intern({.kind = Atom::Kind::special,
                        .argument = argument,
                        .function = function,
                        .orders = std::move(orders)}));
}

Scalar special_derivative(const Atom& atom) {
  const Scalar& x = atom.argument;
  const auto shifted = [&](int shift) {
    std::vector<Scalar> orders = atom.orders;
    for (Scalar& order : orders) order += shift;
    return special_of(atom.function, std::move(orders), x);
  };
  switch (atom.function) {
    case Special::gamma:
      return shifted(0) * special_of(polygamma, {0}, x);
    case polygamma:
      return shifted(1);
    case lambertw:
      return shifted(0) / (x * (shifted(0) + 1));
    case hyp2f1:
      return shifted(1) * atom.orders[0] * atom.orders[1] / atom.orders[2];
    case besselj:
    case bessely:  // 10.6.1 and 10.29.1, which bring no pole at 0
      return (shifted(-1) - shifted(1)) / 2;
    default:
      return (shifted(-1) + shifted(1)) / (atom.function == besseli ? 2 : -2);
  }
}

std::optional<Scalar> branch_equation(const Atom& atom) {
  const Scalar& x = atom.argument;
  if (atom.kind == Atom::Kind::log || atom.kind == Atom::Kind::power) return x;
  if (atom.kind == Atom::Kind::atan) return 1 + x * x;
  if (atom.kind != Atom::Kind::special) return std::nullopt;
  switch (atom.function) {
    case lambertw:
      return 1 + x * exp_of(1);
    case wright_omega:  // on its principal sheet
      return (x + 1) * (x + 1) + pi_value() * pi_value();
    case hyp2f1:
      return 1 - x;
    case besselj:
    case besseli:
      return atom.orders[0].is_integer() ? std::nullopt : std::optional(x);
    case bessely:
    case besselk:
    case scaled_besselk:
      return x;
    default:
      return std::nullopt;
  }
}

}  // namespace qnmasym::inline algebra
