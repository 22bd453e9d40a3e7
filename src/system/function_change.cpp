#include "system/function_change.h"

#include <algorithm>
#include <cmath>

#include "algebra/field/polynomial.h"
#include "algebra/function/elementary.h"
#include "algebra/function/relations.h"
#include "support/errors.h"
#include "system/coefficients.h"
#include "system/sample.h"

namespace qnmasym::inline system {
namespace {

using Kind = Atom::Kind;
using Position = std::optional<Scalar>;

/// Past it, the rational system is harder than the original.
constexpr long highest_power = 24;

/// A Moebius map of y = inner^power, where `inner` is an atom or the variable.
struct Link {
  Symbol inner;
  int power;
  Scalar a, b, c, d;  // (a y + b)/(c y + d)
};

Link outer_link(const Scalar& function, Symbol variable) {
  std::vector<Symbol> symbols = members(function.indeterminates());
  std::erase_if(symbols, [&](Symbol symbol) { return !Scalar(symbol).depends_on(variable); });
  if (symbols.size() == 1) {
    const auto [above, below] = as_quotient(function, symbols[0]);
    const int n = std::max(above.degree(), below.degree());
    const Atom* atom = atom_of(symbols[0]);
    const bool positive = atom != nullptr && (atom->kind == Kind::exp || atom->kind == Kind::power);
    const bool invertible =
        positive || atom == nullptr || atom->kind == Kind::log || atom->kind == Kind::atan;
    const auto binomial = [&](const Polynomial& p) {
      return p == Polynomial::monomial(p[n], n) + Polynomial({p[0]});
    };
    if (invertible && (n == 1 || positive) && binomial(above) && binomial(below))
      return {symbols[0], n, above[n], above[0], below[n], below[0]};
  }
  throw InputError("this function cannot be inverted; write the old variable as a function of the new one");
}

/// The argument at which the atom's power has this value.
Scalar argument_for(const Atom& atom, int power, const Scalar& value) {
  if (atom.kind == Kind::exp) return log_of(value) / power;
  if (atom.kind == Kind::log) return exp_of(value);
  if (atom.kind == Kind::atan) return sin_of(value) / cos_of(value);
  return power_of(value, (atom.exponent * power).inverse());
}

/// The limit of a chain at a point. `near` has the variable close to it, on the side that is meant.
Position limit(const Scalar& function, Symbol variable, const Position& point, const Valuation& near) {
  const Link link = outer_link(function, variable);
  Position y = point;
  if (const Atom* atom = atom_of(link.inner)) {
    const Position argument = limit(atom->argument, variable, point, near);
    const auto is_positive = [&](const Scalar& value) { return near(value).real().sign() > 0; };
    if (atom->kind == Kind::power && (!argument || argument->is_zero())) {
      y = argument.has_value() == is_positive(atom->exponent) ? Position(0) : Position();
    } else if (argument) {
      y = atom->kind == Kind::log && argument->is_zero() ? Position()
                                                         : applied_to(*atom, *argument).pow(link.power);
    } else if (atom->kind == Kind::atan) {
      y = pi_value() / (is_positive(atom->argument) ? 2 : -2);
    } else {
      y = atom->kind == Kind::exp && !is_positive(atom->argument) ? Position(0) : Position();
    }
  }
  const Scalar below = simplified(y ? link.c * *y + link.d : link.c);
  return below.is_zero() ? Position() : simplified(y ? link.a * *y + link.b : link.a) / below;
}

/// The new variable as a function of the old.
class ForwardMap {
 public:
  ForwardMap(const System& system, Scalar function)
      : variable_(system.variable), function_(std::move(function)), sample_(sample_values(system)) {}

  /// The image of a point that is approached from `side`. Nothing if it is not real.
  std::optional<Point> operator()(const Point& point, int side) const {
    const Rational step = Rational(2).pow(-closeness_bits);
    const Precision precision(4 * closeness_bits);
    Valuation near = sample_;
    near.set(variable_, point.position ? *point.position + step * side : (point.negative ? -1 : 1) / step);
    const Ball value = near(function_);
    if (!value.is_finite() || arb_contains_zero(acb_imagref(value.get())) == 0) return std::nullopt;
    const Position image = limit(function_, variable_, point.position, near);
    return Point{point.name, image, !image && arb_is_negative(acb_realref(value.get())) != 0};
  }

  /// Each link is monotonic between its poles, so a pole on the way shows in the slope: it would point
  /// against the order of the ends.
  bool is_monotonic(double a, double b, const Point& first, const Point& second) const {
    const auto p = real_position(first, sample_), q = real_position(second, sample_);
    const double slope = real_value(function_.derivative(variable_), variable_, interior(a, b), sample_);
    return p && q && *p != *q && (slope > 0) == ((a < b) == (*p < *q));
  }

 private:
  static constexpr long closeness_bits = 30;
  Symbol variable_;
  Scalar function_;
  Valuation sample_;
};

bool map_boundaries(System& system, const ForwardMap& map) {
  if (system.boundaries.size() != 2) return system.boundaries.empty();
  Point &first = system.boundaries[0].point, &second = system.boundaries[1].point;
  const Valuation sample = sample_values(system);
  const auto a = real_position(first, sample), b = real_position(second, sample);
  if (!a || !b) return false;
  const auto p = map(first, *a < *b ? 1 : -1), q = map(second, *a < *b ? -1 : 1);
  if (!p || !q || !map.is_monotonic(*a, *b, *p, *q)) return false;
  first = *p;
  second = *q;
  return true;
}

}  // namespace

std::map<Symbol, Scalar> inverted(const Scalar& function, Symbol variable, const Scalar& image) {
  const Link link = outer_link(function, variable);
  const Scalar y = (link.d * image - link.b) / (link.a - link.c * image);
  const Atom* atom = atom_of(link.inner);
  if (atom == nullptr) return {{variable, y}};
  std::map<Symbol, Scalar> inverse = inverted(atom->argument, variable, argument_for(*atom, link.power, y));
  inverse[link.inner] = power_of(y, Rational(1, link.power));
  return inverse;
}

Scalar in_terms_of_image(const Scalar& value, Symbol variable, std::map<Symbol, Scalar> inverse) {
  for (const Symbol atom : varying_atoms({value}, variable)) {
    if (!inverse.contains(atom))
      inverse[atom] = applied_to(*atom_of(atom), simplified(replaced(atom_of(atom)->argument, inverse)));
  }
  return simplified(replaced(value, inverse));
}

void map_points_through_functions(System& system, const VariableChange& change) {
  const std::vector<Point> points = std::exchange(system.points, {});
  const std::optional<Point> at = std::exchange(system.at, {});
  bool placed = false;
  try {
    const Scalar old(system.variable);
    const ForwardMap map(system, change.backwards
                                     ? inverted(change.function, change.variable, old).at(change.variable)
                                     : change.function);
    for (const Point& point : points) {
      if (const std::optional<Point> image = map(point, 1)) system.points.push_back(*image);
    }
    if (at) system.at = map(*at, 1);
    placed = map_boundaries(system, map);
  } catch (const InputError&) {
    placed = system.boundaries.empty();  // the change has no inverse in closed form
  }
  if (system.points.size() < points.size() || system.at.has_value() != at.has_value())
    system.notes.emplace_back("a point is left out, as its place in the new variable has no closed form");
  if (placed) return;
  system.boundaries.clear();
  system.notes.emplace_back(
      "the boundaries are left out, as the change does not map the interval between "
      "them one to one onto a real interval, in closed form");
}

std::optional<Scalar> exponential_variable(const System& system) {
  const DivisionLog paused;
  std::vector<Symbol> exponentials;
  std::vector<Scalar> entries = system.matrix.entries();  // and the arguments of the other functions
  for (const Piece& piece : system.layers.pieces)
    entries.insert(entries.end(), piece.matrix.entries().begin(), piece.matrix.entries().end());
  for (const Symbol symbol : varying_atoms(system)) {
    const Atom& atom = *atom_of(symbol);
    if (atom.kind == Kind::table || atom.kind == Kind::special) return std::nullopt;
    if (atom.kind == Kind::exp && !atom.argument.derivative(system.variable).depends_on(system.variable)) {
      exponentials.push_back(symbol);
    } else {
      entries.push_back(atom.argument);
    }
  }
  const auto holds_variable = [&](const Scalar& entry) {
    return (entry.indeterminates() & system.variable.bit()) != 0;
  };
  if (exponentials.empty() || std::ranges::any_of(entries, holds_variable)) return std::nullopt;
  const Scalar rate = atom_of(exponentials[0])->argument.derivative(system.variable);
  Rational common, highest;
  for (const Symbol symbol : exponentials) {
    const Atom& atom = *atom_of(symbol);
    const Scalar ratio = atom.argument.derivative(system.variable) / rate;
    if (!ratio.is_rational()) return std::nullopt;
    // An atom that enters only through its square, as in cosh(x)^2, allows twice the rate.
    for (const Scalar& entry : entries) {
      const auto [above, below] = as_quotient(entry, symbol);
      for (int k = 1; k <= std::max(above.degree(), below.degree()); ++k) {
        if (above[k].is_zero() && below[k].is_zero()) continue;
        common = gcd(common, ratio.rational() * k);
        highest = std::max(highest, ratio.rational().abs() * k);
      }
    }
  }
  if (common.is_zero() || highest > common * highest_power || rate.depends_on(system.frequency))
    return std::nullopt;
  const Ball number = generic_values(system)(rate);
  if (arb_contains_zero(acb_imagref(number.get())) == 0) return std::nullopt;
  return exp_of(rate * common * number.real().sign() * Scalar(system.variable));
}

}  // namespace qnmasym::inline system
