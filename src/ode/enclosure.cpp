#include "ode/enclosure.h"

#include <flint/flint.h>
#if __FLINT_VERSION >= 3
#include <flint/acb_hypgeom.h>
#else
#include <acb_hypgeom.h>
#endif

#include <numbers>

namespace qnmasym::inline ode {
namespace {

constexpr long enclosure_bits = 128;    // two words, which allocate nothing
constexpr double power_of_log = 0.125;  // log x <= x^p/p for any p > 0

Ball unknown() {
  Ball ball;
  acb_indeterminate(ball.get());
  return ball;
}

/// All between the two.
Ball hull(const Ball& a, const Ball& b) {
  Ball both;
  acb_union(both.get(), a.get(), b.get(), Precision::bits());
  return both;
}

/// The square about 0 that holds every turn of the ball.
Ball any_phase(const Ball& z) {
  Ball square;
  acb_get_mag(arb_radref(acb_realref(square.get())), z.get());
  acb_get_mag(arb_radref(acb_imagref(square.get())), z.get());
  return square;
}

bool is_real(const Ball& z) { return acb_is_real(z.get()) != 0; }

/// In terms of a power that is no lower.
Ball raised_to(const Enclosed& a, double power) { return a.power == power ? a.value : hull(a.value, Ball()); }

Enclosed operator+(const Enclosed& a, const Enclosed& b) {
  if (acb_is_zero(a.value.get()) != 0) return b;
  if (acb_is_zero(b.value.get()) != 0) return a;
  const double power = std::max(a.power, b.power);
  return {raised_to(a, power) + raised_to(b, power), power};
}

Enclosed operator*(const Enclosed& a, const Enclosed& b) {
  if (acb_is_zero(a.value.get()) != 0 || acb_is_zero(b.value.get()) != 0) return {};
  return {a.value * b.value, a.power + b.power};
}

Enclosed inverse(const Enclosed& a) { return {Ball(1.0) / a.value, -a.power}; }

/// A bound on the modulus, as an exact number.
Enclosed modulus(const Enclosed& a) {
  if (!a.value.is_finite()) return a;
  Enclosed bound{{}, a.power};
  acb_get_abs_ubound_arf(arb_midref(acb_realref(bound.value.get())), a.value.get(), Precision::bits());
  return bound;
}

/// exp(-c x^p) <= exp(-c) x^(-c p), as x^p >= 1 + p log x.
Enclosed exponential(const Enclosed& a) {
  if (a.power <= 0) return {exp(a.range())};
  if (arb_is_nonpositive(acb_realref(a.value.get())) == 0) return {unknown()};
  Ball top;
  arb_get_ubound_arf(arb_midref(acb_realref(top.get())), acb_realref(a.value.get()), Precision::bits());
  return {is_real(a.value) ? hull(exp(top), Ball()) : any_phase(exp(top)), top.to_complex().real() * a.power};
}

Enclosed logarithm(const Enclosed& a) {
  return Enclosed{log(a.value)} + Enclosed{hull(a.power / power_of_log, Ball()), power_of_log};
}

Enclosed power(const Enclosed& a, const Ball& exponent) {
  const Ball value = exp(log(a.value) * exponent);
  return {a.power == 0 || is_real(exponent) ? value : any_phase(value),
          a.power * exponent.to_complex().real()};
}

Enclosed error_function(const Enclosed& a, bool bare) {
  const double sign = a.value.to_complex().real() < 0 ? -1 : 1;
  if (bare && is_real(a.value)) return {sign};
  if (a.power > 0 && (!is_real(a.value) || a.value.contains_zero())) return {unknown()};
  Ball value;
  acb_hypgeom_erf(value.get(), (a.power > 0 ? a.value : a.range()).get(), Precision::bits());
  return {a.power > 0 ? hull(value, sign) : value};
}

}  // namespace

Ball Enclosed::range() const { return power > 0 ? unknown() : raised_to(*this, 0); }

double Enclosed::log_bound() const {
  if (!value.is_finite()) return HUGE_VAL;
  if (acb_is_zero(value.get()) != 0) return -HUGE_VAL;
  mag_t size;
  mag_init(size);
  acb_get_mag(size, value.get());
  const double bits = fmpz_get_d(MAG_EXPREF(size)) + std::log2(std::ldexp(MAG_MAN(size), -MAG_BITS));
  mag_clear(size);
  return std::numbers::ln2 * bits;
}

Enclosure::Enclosure(const Program& program, const Evaluator& evaluate, const Arguments& arguments)
    : program_(program), values_(program.nodes().size()), polynomials_(values_.size()) {
  const Precision precision(enclosure_bits);
  const Batch<Big> batch{{enclosure_bits}, {arguments.begin(), arguments.end()}};
  // The constants are rounded, and what they cancel to must not pass for a value.
  Ball rounding = 1.0;
  mag_set_ui_2exp_si(arb_radref(acb_realref(rounding.get())), 1, -enclosure_bits + 2);
  for (const Big& constant : evaluate(program.constants(), batch))
    constants_.push_back(constant.to_ball() * rounding);
}

void Enclosure::cover(double low, double high, int nodes) {
  const Precision precision(enclosure_bits);
  if (std::isinf(high)) return run({}, low, nodes, false);
  run({ldexp(Ball(high) + low, -1), ldexp(Ball(high) - low, -1)}, 0, nodes, false);
}

void Enclosure::at(Complex u, bool bare) {
  const Precision precision(enclosure_bits);
  run({u}, 0, Program::unbounded, bare);
}

void Enclosure::run(const std::vector<Ball>& variable, double start, int count, bool bare) {
  for (int k = 0; k < std::min<long>(count, std::ssize(values_)); ++k) {
    const Program::Node& node = program_.nodes()[k];
    if (node.operation == Program::Operation::theta) continue;
    if (node.degree == Program::unbounded || variable.size() < 2) {
      const bool is_variable = node.operation == Program::Operation::variable;
      values_[k] = !is_variable       ? function(node, bare)
                   : variable.empty() ? Enclosed{start, 1}
                                      : Enclosed{variable[0]};
      continue;
    }
    polynomials_[k] = polynomial(node, variable);
    Ball total = polynomials_[k][0];
    for (size_t j = 1; j < polynomials_[k].size(); ++j) {
      const Ball& term = polynomials_[k][j];
      total += hull(term, j % 2 == 0 ? Ball() : -term);
    }
    values_[k] = {std::move(total)};
  }
}

std::vector<Ball> Enclosure::polynomial(const Program::Node& node, const std::vector<Ball>& u) const {
  using enum Program::Operation;
  if (node.operation == variable) return u;
  if (node.operation == constant) return {constants_[node.a]};
  std::vector<Ball> result(node.degree + 1);
  const auto add = [&](int other, const Ball& factor, size_t shift) {
    for (size_t j = 0; j < polynomials_[other].size(); ++j)
      result[shift + j] += polynomials_[other][j] * factor;
  };
  if (node.operation == product) {
    for (size_t j = 0; j < polynomials_[node.b].size(); ++j) add(node.a, polynomials_[node.b][j], j);
  } else if (node.operation == combination) {
    for (int j = 0; j < node.c; ++j) add(program_.bases()[node.a][j], constants_[node.b + j], 0);
  } else {
    add(node.a, 1.0, 0);
    add(node.b, node.operation == sum ? 1.0 : -1.0, 0);
  }
  return result;
}

Enclosed Enclosure::function(const Program::Node& node, bool bare) const {
  using Operation = Program::Operation;
  if (node.operation == Operation::constant) return {constants_[node.a]};
  if (node.operation == Operation::combination) {
    Enclosed total;
    for (int j = 0; j < node.c; ++j)
      total = total + values_[program_.bases()[node.a][j]] * Enclosed{constants_[node.b + j]};
    return total;
  }
  const Enclosed &a = values_[node.a], &b = values_[node.b];
  switch (node.operation) {
    case Operation::sum:
      return a + b;
    case Operation::difference:
      return a + Enclosed{-b.value, b.power};
    case Operation::product:
      return a * b;
    case Operation::quotient:
      return a * inverse(b);
    case Operation::exp:
      return bare && is_real(a.value) ? Enclosed() : exponential(a);
    case Operation::log:
      return logarithm(a);
    case Operation::erf:
      return error_function(a, bare);
    case Operation::lambert:
      return {special_value(Special::lambertw, {}, a.range())};
    case Operation::wright:  // x/2 < W(exp x) < x for x > 2
      return a.power > 0 && arb_is_positive(acb_realref((a.value - 2.0).get())) != 0 && is_real(a.value)
                 ? a * Enclosed{hull(0.5, 1.0)}
                 : Enclosed{special_value(Special::wright_omega, {}, a.range())};
    case Operation::power:
      return power(a, values_[node.c].value);
    default:
      return special(node);
  }
}

Enclosed Enclosure::special(const Program::Node& node) const {
  const Program::SpecialCall& call = program_.specials()[node.c];
  const Ball argument = values_[node.a].range();
  if (!argument.is_finite()) return {argument};
  return {
      special_value(call.function, std::span(constants_).subspan(call.first_order, call.orders), argument)};
}

std::vector<Enclosed> Enclosure::sensitivities(int node) const {
  using Operation = Program::Operation;
  const Precision precision(enclosure_bits);
  std::vector<Enclosed> slopes(values_.size());
  slopes[node] = {1.0};
  for (size_t k = node + 1; k < slopes.size(); ++k) {
    const Program::Node& own = program_.nodes()[k];
    if (own.degree < Program::unbounded || own.operation == Operation::theta) continue;
    const auto through = [&](int inner, const Enclosed& factor) {
      slopes[k] = slopes[k] + slopes[inner] * modulus(factor);
    };
    switch (own.operation) {
      case Operation::sum:
      case Operation::difference:
        slopes[k] = slopes[own.a] + slopes[own.b];
        break;
      case Operation::combination:
        for (int j = 0; j < own.c; ++j) through(program_.bases()[own.a][j], {constants_[own.b + j]});
        break;
      case Operation::product:
        through(own.a, values_[own.b]);
        through(own.b, values_[own.a]);
        break;
      case Operation::quotient:
        through(own.a, inverse(values_[own.b]));
        through(own.b, values_[k] * inverse(values_[own.b]));
        break;
      case Operation::power:
        through(own.a, values_[own.c] * values_[k] * inverse(values_[own.a]));
        break;
      case Operation::erf:  // erfc x <= exp(-x^2), which is in its slope
        through(own.c, {1.0});
        [[fallthrough]];
      case Operation::exp:
      case Operation::log:
      case Operation::lambert:
      case Operation::wright:
        through(own.a, values_[own.c]);
        break;
      default:  // Cauchy's estimate would need a disc, so the slope at the middle stands in
        if (acb_is_zero(slopes[own.a].value.get()) != 0) break;
        const Program::SpecialCall& call = program_.specials()[own.c];
        through(own.a,
                {special_taylor(call.function, std::span(constants_).subspan(call.first_order, call.orders),
                                values_[own.a].range(), 2, 1)[1]});
    }
  }
  std::vector<Enclosed> result;
  for (const Program::Entry& entry : program_.entries()) result.push_back(slopes[entry.node]);
  return result;
}

}  // namespace qnmasym::inline ode
