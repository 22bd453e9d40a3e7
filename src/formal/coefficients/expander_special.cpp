// The series of the higher transcendental functions. Formulas are cited from the DLMF, https://dlmf.nist.gov.
#include <algorithm>

#include "algebra/function/elementary.h"
#include "algebra/function/relations.h"
#include "algebra/function/special.h"
#include "formal/coefficients/expander.h"

namespace qnmasym::inline formal {
namespace {

/// The first coefficients of the hypergeometric series with these orders above and below.
std::vector<Scalar> hypergeometric_terms(const std::vector<Scalar>& above, const std::vector<Scalar>& below,
                                         int count) {
  std::vector<Scalar> terms{1};
  for (long k = 0; k + 1 < count; ++k) {
    Scalar term = terms.back() / (k + 1);
    for (const Scalar& order : above) term *= order + k;
    for (const Scalar& order : below) term = term / (order + k);
    terms.push_back(term);
  }
  return terms;
}

Scalar gamma_of(const Scalar& x) { return special_of(Special::gamma, {}, x); }

Scalar reciprocal_gamma_of(const Scalar& x) {
  return x.is_integer() && x.rational().sign() <= 0 ? 0 : gamma_of(x).inverse();
}

/// An equal form whose functions have series where the argument is 0, by 10.2.3 and 10.27.4.
std::optional<Scalar> bessel_at_zero(const Atom& atom) {
  const Scalar &order = atom.orders[0], angle = pi_value() * order;
  if (order.is_integer()) return std::nullopt;
  const Special first_kind = atom.function == Special::bessely ? Special::besselj : Special::besseli;
  const Scalar plus = special_of(first_kind, {order}, atom.argument),
               minus = special_of(first_kind, {-order}, atom.argument);
  return (atom.function == Special::bessely ? plus * cos_of(angle) - minus
                                            : (minus - plus) * pi_value() / 2) /
         sin_of(angle);
}

/// The same where it is infinite, by 15.8.2.
std::optional<Scalar> hypergeometric_at_infinity(const Atom& atom) {
  const Scalar &x = atom.argument, &c = atom.orders[2];
  if ((atom.orders[0] - atom.orders[1]).is_integer()) return std::nullopt;
  const auto part = [&](const Scalar& a, const Scalar& b) {
    return gamma_of(c) * gamma_of(b - a) * reciprocal_gamma_of(b) * reciprocal_gamma_of(c - a) *
           power_of(-x, -a) * special_of(Special::hyp2f1, {a, a - c + 1, a - b + 1}, x.inverse());
  };
  return part(atom.orders[0], atom.orders[1]) + part(atom.orders[1], atom.orders[0]);
}

/// The same where it is 1, by 15.8.4.
std::optional<Scalar> hypergeometric_at_one(const Atom& atom) {
  const Scalar &a = atom.orders[0], &b = atom.orders[1], &c = atom.orders[2], y = 1 - atom.argument,
               s = c - a - b;
  if (s.is_integer()) return std::nullopt;
  const auto part = [&](const Scalar& p, const Scalar& q, const Scalar& gap) {
    return gamma_of(c) * gamma_of(gap) * reciprocal_gamma_of(c - p) * reciprocal_gamma_of(c - q) *
           special_of(Special::hyp2f1, {p, q, 1 - gap}, y);
  };
  return part(a, b, s) + part(c - a, c - b, -s) * power_of(y, s);
}

}  // namespace

LocalSeries Expander::series_or_refusal(Symbol symbol, const std::optional<Scalar>& form) {
  if (!form) refuse(symbol);
  return series(*form);
}

LocalSeries Expander::special_at_infinity(Symbol symbol, const LocalSeries& a) {
  const Atom& atom = *atom_of(symbol);
  if (atom.function == Special::hyp2f1) return series_or_refusal(symbol, hypergeometric_at_infinity(atom));
  if (varies(with_leading_term(a).terms[0]) || real_sign(a.terms[0]) <= 0) refuse(symbol);
  if (atom.function == Special::besselk && a.is_plain()) {  // 10.40.2
    const Scalar half = Rational(1, 2), &x = atom.argument;
    const LocalSeries u = reciprocal(a) * -half;
    return composed(hypergeometric_terms({half + atom.orders[0], half - atom.orders[0]}, {}, u.end()), u) *
           series(exp_of(-x) * power_of(pi_value() * half, half) / power_of(x, half));
  }
  if (atom.function != Special::lambertw || a.growth.is_zero()) refuse(symbol);
  // W = log a - log W gains a term at each round.
  const LocalSeries log_a = logarithm(symbol, a);
  LocalSeries w = log_a;
  for (int round = 0; round < log_a.end() - log_a.first; ++round) w = log_a + logarithm(symbol, w) * -1;
  return w;
}

LocalSeries Expander::special_at_zero(Symbol symbol, const LocalSeries& a) {
  const Atom& atom = *atom_of(symbol);
  if (atom.function == Special::bessely || atom.function == Special::besselk)
    return series_or_refusal(symbol, bessel_at_zero(atom));
  const LocalSeries u = flattened(a);
  if (atom.function == Special::hyp2f1)
    return composed(hypergeometric_terms({atom.orders[0], atom.orders[1]}, {atom.orders[2]}, u.end()), u);
  if (atom.function == Special::lambertw) {  // 4.13.5
    std::vector<Scalar> terms = hypergeometric_terms({}, {}, u.end());
    for (long k = 0; k < u.end(); ++k) terms[k] *= k == 0 ? 0 : Rational(-k).pow(k - 1);
    return composed(terms, u);
  }
  const Scalar& order = atom.orders[0];  // 10.2.2 and 10.25.2
  const LocalSeries square = u * u * Rational(atom.function == Special::besselj ? -1 : 1, 4);
  return composed(hypergeometric_terms({}, {order + 1}, square.end()), square) *
         series(power_of(atom.argument / 2, order) / gamma_of(order + 1));
}

LocalSeries Expander::gamma_function(Symbol symbol, const LocalSeries& a) {
  const Atom& atom = *atom_of(symbol);
  const bool is_gamma = atom.function == Special::gamma;
  const long order = is_gamma ? -1 : atom.orders[0].rational().to_long();
  if (a[0].is_integer() && a[0].rational().sign() <= 0) {  // 5.5.1 and 5.15.5
    if (a[0].rational() < -count_ - highest_ramification) refuse(symbol);
    const Scalar &x = atom.argument, next = applied_to(atom, x + 1);
    return series(is_gamma ? next / x : next + gamma_of(order + 1) / (-x).pow(order + 1));
  }
  const LocalSeries u = positive_part(a);
  std::vector<Scalar> terms = hypergeometric_terms({}, {}, (u.end() + u.first - 1) / u.first);
  for (long k = 0; k < std::ssize(terms); ++k)
    terms[k] *= order + k < 0 ? 0 : relations_(special_of(Special::polygamma, {order + k}, a[0]));
  const LocalSeries sum = composed(terms, u);
  return is_gamma ? exponential(symbol, sum) * relations_(gamma_of(a[0])) : sum;
}

LocalSeries Expander::special(Symbol symbol, const LocalSeries& argument) {
  const Atom& atom = *atom_of(symbol);
  if (grows(argument)) return special_at_infinity(symbol, argument);
  const LocalSeries a = with_constant_term(flattened(argument));
  if (a.first < 0) return special_at_infinity(symbol, argument);
  if (std::ranges::any_of(a.terms, [&](const Scalar& c) { return varies(c); })) refuse(symbol);
  if (atom.function == Special::gamma || atom.function == Special::polygamma)
    return gamma_function(symbol, a);
  if (a[0].is_zero()) return special_at_zero(symbol, argument);
  if (atom.function == Special::hyp2f1 && a[0] == 1)
    return series_or_refusal(symbol, hypergeometric_at_one(atom));
  Atom there = atom;
  there.argument = with_leading_term(a)[0];
  if (const auto equation = branch_equation(there); equation && vanishes_at(*equation, sample_))
    refuse(symbol);
  const Scalar value = relations_(applied_to(atom, a[0]));
  const LocalSeries u = positive_part(a);
  if (atom.function != Special::lambertw) {
    return composed(taylor_solution(annihilator<Scalar>(atom.function, atom.orders), a[0], value,
                                    relations_(special_derivative(there)), u.end()),
                    u);
  }
  // Picard's iteration gains a term at each round.
  LocalSeries w = constant(value);
  for (int round = 0; round < u.end(); ++round) w = integral(value, w * reciprocal(a * (w + constant(1))), u);
  return w;
}

}  // namespace qnmasym::inline formal
