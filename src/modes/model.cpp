#include "modes/model.h"

#include <algorithm>
#include <numeric>

#include "modes/local_branch.h"
#include "modes/quick_roots.h"
#include "support/errors.h"

namespace qnmasym::inline modes {
namespace {

void require_solvable(const System& system) {
  if (system.boundaries.size() != 2) {
    throw InputError(
        "quasinormal modes need two boundary statements, such as 'boundary horizon ingoing' and 'boundary "
        "infinity outgoing'");
  }
  if ((system.field->symbols & system.frequency.bit()) != 0) {
    throw InputError("quasinormal modes need a system that is rational in '" + system.frequency.name() +
                     "'; take the square root itself as the frequency");
  }
  const Point &first = system.boundaries[0].point, &second = system.boundaries[1].point;
  if (first.position == second.position && (first.position || first.negative == second.negative)) {
    throw InputError("the two boundary statements name the same point");
  }
  for (const Point& point : {first, second}) {
    if (point.position && point.position->depends_on(system.frequency)) {
      throw InputError("a boundary may not move with the frequency");
    }
  }
}

template <class Value>
bool ascending(const System& system, Value value) {
  const Point &first = system.boundaries[0].point, &second = system.boundaries[1].point;
  if (!first.position) return first.negative;
  if (!second.position) return !second.negative;
  return value(*second.position - *first.position).to_complex().real() > 0;
}

/// The file's values, and an arbitrary one for a parameter that has none.
Valuation usual_values(const System& system) {
  Valuation values;
  for (const Parameter& parameter : system.parameters) {
    if (parameter.symbolic) values.set(Symbol(parameter.name), parameter.value.value_or(Rational(37, 101)));
  }
  return values;
}

std::vector<Polynomial> logged(const DivisionLog& log, const System& system) {
  std::vector<Polynomial> polynomials;
  for (const Divisor* divisor : log.divisors()) {
    if ((divisor->symbols & (system.variable.bit() | Symbol::scratch().bit())) != 0) continue;
    polynomials.emplace_back(Scalar(divisor->value), system.frequency);
  }
  return polynomials;
}

Side make_side(const System& system, const Boundary& boundary, bool on_the_left) {
  const Point& point = boundary.point;
  const int sign = point.position.has_value() == on_the_left ? 1 : -1;
  const DivisionLog log;
  std::vector<LocalFamily> families;
  bool irregular = false;
  int ramification = 1;
  for (const Block& block : expand(system.matrix, system.variable, point.position, system.field).blocks) {
    irregular = irregular || !block.exponential.empty();
    ramification = std::lcm(ramification, block.ramification);
    for (const Family& family : block.families) families.emplace_back(system, point, sign, block, family);
  }
  return {boundary,     irregular,          Chart(system, point, sign, irregular), std::move(families),
          ramification, logged(log, system)};
}

/// Whether two exponents differ by an integer at these parameter values only, so that a logarithm is missing.
bool has_new_resonance(const Side& side, const Evaluator& evaluate) {
  const auto resonates = [&](Complex omega) {
    return std::ranges::any_of(branches_at(side, evaluate, omega), [&](const Branch& branch) {
      const LocalFamily& family = side.families[branch.family];
      const std::vector<Complex> mu = evaluate(family.indicial, omega, branch.roots);
      return std::ranges::any_of(quick_roots(mu), [&](Complex root) {
        const double m = std::round(root.real());
        return m >= family.initial_count && std::abs(root - m) < 1e-4;
      });
    });
  };
  return resonates({0.7317, 0.4129}) && resonates({-517.3, 293.9});
}

}  // namespace

Model::Model(const System& system) : system(system) {
  require_solvable(system);
  const Valuation usual = usual_values(system);
  ascending_ = ascending(system, [&](const Scalar& value) { return usual.accurate(value, 64); });
  sides.push_back(make_side(system, system.boundaries[0], ascending_));
  sides.push_back(make_side(system, system.boundaries[1], !ascending_));

  Denominator all;
  for (const Scalar& entry : system.matrix.entries()) all = lcm(all, entry.denominator());
  for (const Scalar& value : system.nonzero) {
    all = lcm(lcm(all, value.denominator()), value.inverse().denominator());
  }
  for (const Boundary& boundary : system.boundaries)
    all = lcm(all, boundary.point.position.value_or(0).denominator());
  for (const auto& [divisor, power] : quotient(all, depending_on(all, system.variable))) {
    singular_frequencies.emplace_back(Scalar(divisor->value), system.frequency);
  }
  for (const auto& [divisor, power] : depending_on(depending_on(all, system.variable), system.frequency)) {
    moving_divisors.emplace_back(divisor->value);
  }
  conditions_ = singular_frequencies;
  for (const Side& side : sides) {
    conditions_.insert(conditions_.end(), side.degeneracies.begin(), side.degeneracies.end());
    for (const LocalFamily& family : side.families) {
      conditions_.insert(conditions_.end(), family.discriminants.begin(), family.discriminants.end());
    }
  }
}

bool Model::holds_at(const Evaluator& evaluate) const {
  if (std::ranges::none_of(system.parameters, &Parameter::symbolic)) return true;
  const auto value = [&](const Scalar& scalar) { return evaluate.value(scalar, 64); };
  const auto survives = [&](const Polynomial& p) {
    return std::ranges::any_of(p.coefficients(), [&](const Scalar& c) { return value(c).size() != 0; });
  };
  const auto is_principal = [&](const Scalar& root) {
    const Complex z = value(root).to_complex();
    return z.real() > 0 || (z.real() == 0 && z.imag() >= 0);
  };
  return std::ranges::all_of(conditions_, survives) &&
         std::ranges::all_of(system.principal_roots, is_principal) &&
         ascending(system, value) == ascending_ &&
         std::ranges::none_of(sides, [&](const Side& side) { return has_new_resonance(side, evaluate); });
}

}  // namespace qnmasym::inline modes
