#include "response/initial_values.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/field/polynomial.h"
#include "algebra/function/relations.h"
#include "algebra/print/notation.h"
#include "support/errors.h"
#include "system/dependence.h"
#include "system/elimination.h"
#include "system/layers.h"

namespace qnmasym::inline response {
namespace {

void add_multiple(Distribution& total, const Scalar& factor, const Distribution& term) {
  if (factor.is_zero()) return;
  total.smooth = simplified(total.smooth + factor * term.smooth);
  for (const auto& [position, order, own] : term.impulses)
    total.impulses.push_back({position, order, own * factor});
}

Distribution differentiated(const Distribution& value, Symbol variable) {
  Distribution slope{value.smooth.derivative(variable)};
  for (const auto& [position, order, factor] : value.impulses) {
    slope.impulses.push_back({position, order + 1, factor});
    if (factor.depends_on(variable)) slope.impulses.push_back({position, order, factor.derivative(variable)});
  }
  return slope;
}

class Transform {
 public:
  explicit Transform(const DrivenSystem& driven) : driven_(driven), system_(driven.system) {}

  /// `what` names its place in the file.
  Polynomial in_frequency(const Scalar& value, const std::string& what) const {
    const Symbol omega = system_.frequency;
    const auto moves = [&](Symbol symbol) {
      return symbol != omega && depends_on_frequency(Scalar(symbol), system_);
    };
    if (std::ranges::any_of(members(value.indeterminates()), moves) ||
        (value.field()->symbols & omega.bit()) != 0 || !depending_on(value.denominator(), omega).empty()) {
      const std::string text = Notation()(value);
      throw InputError(fmt::format(
          "evolve reads {0} as I d/dt, so {1} must be polynomial in {0}, but it has {2}", omega.name(), what,
          text.size() > 60 ? "a coefficient that is not" : "the coefficient " + text));
    }
    return {value, omega};
  }

  /// (I d/dt)^k of a jet at t = 0, within a piece.
  Distribution datum(size_t piece, Jet jet, int k) const {
    Distribution value;
    if (k < 2 && driven_.pieces[piece].data.at(k).contains(jet.unknown))
      add_multiple(value, k == 0 ? 1 : Scalar::imaginary_unit(),
                   driven_.pieces[piece].data.at(k).at(jet.unknown));
    for (int order = 0; order < jet.order; ++order) {
      value = differentiated(value, system_.variable);
      for (const size_t edge : {piece - 1, piece}) add_step(value, edge, piece, {jet.unknown, order}, k);
    }
    return value;
  }

  /// The transform of omega^m u is omega^m times that of u, less I times the sum of omega^(m - 1 - k) (I
  /// d/dt)^k u at t = 0, over k < m.
  Distribution source(const Combination& terms, size_t piece, const std::string& what) const {
    Distribution total;
    for (const auto& [jet, coefficient] : terms) {
      const Polynomial p = in_frequency(coefficient, what);
      for (int k = 0; k < std::min(p.degree(), 2); ++k)
        add_multiple(total, -Scalar::imaginary_unit() * p.times_power(-1 - k)(Scalar(system_.frequency)),
                     datum(piece, jet, k));
    }
    return total;
  }

  std::vector<Scalar> kick(size_t edge) const {
    const Break& own = system_.layers.breaks[edge];
    const auto is_stated = [&](const DrivenMatch& match) {
      return compare({"", match.position}, {"", own.position}, {}) == 0;
    };
    if (!own.jump || std::ranges::any_of(driven_.matches, is_stated)) return {};
    const std::vector<std::string> components = piece(system_, static_cast<int>(edge)).unknowns,
                                   &names = driven_.pieces[edge].unknowns;
    std::vector<Scalar> kick;
    for (int i = 0; i < own.jump->rows(); ++i) {
      Combination terms;
      for (int j = 0; j < own.jump->columns(); ++j) {
        const auto primes = static_cast<int>(std::ranges::count(components[j], '\''));
        const auto unknown = std::ranges::find(names, components[j].substr(0, components[j].size() - primes));
        terms[{static_cast<int>(unknown - names.begin()), primes}] = (*own.jump)(i, j);
      }
      kick.push_back(one_sided(source(terms, edge, "a jump").smooth, own.position, -1, system_));
    }
    return kick;
  }

  /// At t = 0 the equations hold the data and each unknown's highest derivative by t. What is left when those
  /// are eliminated must vanish. Returns the unknowns without such a derivative that the data fix.
  std::map<int, Scalar> check_constraints(size_t piece) const {
    const DrivenPiece& own = driven_.pieces[piece];
    const std::vector<int> orders = orders_in_time(own);
    std::vector<Combination> equations;
    std::vector<Distribution> known;
    for (const DrivenEquation& equation : own.equations) {
      int room = std::ranges::max(orders);
      for (const auto& [jet, coefficient] : equation.terms)
        room = std::min(room, orders[jet.unknown] - in_frequency(coefficient, "an equation").degree());
      for (int shift = 0; shift <= room; ++shift) {
        Combination& terms =
            equations.emplace_back(Combination{{{-1 - static_cast<int>(known.size()), 0}, 1}});
        Distribution& given = known.emplace_back();
        for (const auto& [jet, coefficient] : equation.terms) {
          const Polynomial p = in_frequency(coefficient, "an equation").times_power(shift);
          for (int k = 0; k <= p.degree(); ++k) {
            if (k < orders[jet.unknown] || (k < 2 && own.data.at(k).contains(jet.unknown))) {
              add_multiple(given, p[k], datum(piece, jet, k));
            } else if (!p[k].is_zero()) {
              terms[jet] = p[k];
            }
          }
        }
      }
    }
    const auto value_of = [&](const Combination& terms) {
      Distribution total;
      for (const auto& [jet, coefficient] : terms) {
        Distribution term = known[-1 - jet.unknown];
        for (int k = 0; k < jet.order; ++k) term = differentiated(term, system_.variable);
        add_multiple(total, coefficient, term);
      }
      return total;
    };
    const Elimination found = eliminate(equations, static_cast<int>(own.unknowns.size()), system_.variable);
    for (const Combination& constraint : found.constraints) {
      if (const Distribution left = value_of(constraint); !left.is_zero()) refuse_data(left.smooth);
    }
    std::map<int, Scalar> fixed;
    for (int unknown = 0; unknown < std::ssize(orders); ++unknown) {
      if (orders[unknown] > 0 || own.data[0].contains(unknown)) {
        fixed[unknown] = datum(piece, {unknown, 0}, 0).smooth;
      } else if (found.eliminated.contains(unknown) &&
                 std::ranges::all_of(found.eliminated.at(unknown), &Scalar::is_zero)) {
        fixed[unknown] = value_of(found.eliminated_forcing.at(unknown)).smooth;
      }
    }
    return fixed;
  }

  [[noreturn]] static void refuse_data(const Scalar& left) {
    const std::string text = Notation()(left);
    throw InputError(fmt::format(
        "the initial data break a constraint of the equations{}; what is not given counts as zero",
        left.is_zero() || text.size() > 80 ? "" : fmt::format(", which leaves {} in place of 0", text)));
  }

 private:
  std::vector<int> orders_in_time(const DrivenPiece& piece) const {
    std::vector<int> orders(piece.unknowns.size());
    for (const DrivenEquation& equation : piece.equations) {
      for (const auto& [jet, coefficient] : equation.terms)
        orders[jet.unknown] =
            std::max(orders[jet.unknown], in_frequency(coefficient, "an equation").degree());
    }
    for (const auto& velocity : piece.data[1]) {
      if (orders[velocity.first] == 0)
        throw InputError(fmt::format("--velocity: the equations hold no derivative of {} by t",
                                     piece.unknowns[velocity.first]));
    }
    return orders;
  }

  /// The derivative of a datum that steps at a break holds a delta function.
  void add_step(Distribution& slope, size_t edge, size_t piece, Jet jet, int k) const {
    if (edge >= system_.layers.breaks.size() || !system_.layers.breaks[edge].is_continuous() ||
        driven_.pieces[edge].unknowns != driven_.pieces[piece].unknowns)
      return;
    const Scalar& position = system_.layers.breaks[edge].position;
    const auto beside = [&](size_t index) {
      return derivative_of(datum(index, {jet.unknown, 0}, k).smooth, system_.variable, jet.order);
    };
    const Scalar low = beside(edge), high = beside(edge + 1);
    if (low == high) return;
    const Scalar step =
        simplified(one_sided(high, position, 1, system_) - one_sided(low, position, -1, system_));
    if (!step.is_zero()) slope.impulses.push_back({position, 0, step});
  }

  const DrivenSystem& driven_;
  const System& system_;
};

Point observer_of(const System& system) {
  if (system.boundaries.size() != 2) throw InputError("evolve needs two boundary statements");
  Point point = system.at.value_or(Point());
  if (!point.position)
    throw InputError("--at: a signal takes for ever to reach infinity; choose a finite point");
  return point;
}

/// The value of each unknown that both sides of the observer agree on.
std::vector<std::optional<Scalar>> starting_values(const DrivenSystem& driven,
                                                   const std::vector<std::map<int, Scalar>>& fixed,
                                                   const std::vector<std::string>& names) {
  const System& system = driven.system;
  const Point point = observer_of(system);
  const int inwards =
      -compare(point, system.boundaries[0].point, {}) - compare(point, system.boundaries[1].point, {});
  const auto value = [&](const std::string& name, int side) -> std::optional<Scalar> {
    const int piece = piece_index(system, point, side > 0 ? Approach::from_above : Approach::from_below, {});
    const std::vector<std::string>& own = driven.pieces[piece].unknowns;
    const auto found = fixed[piece].find(static_cast<int>(std::ranges::find(own, name) - own.begin()));
    try {
      if (found != fixed[piece].end())
        return one_sided(found->second, point.position.value_or(0), side, system);
    } catch (const InputError&) {
      return std::nullopt;  // it is singular there
    }
    return std::nullopt;
  };
  std::vector<std::optional<Scalar>> values;
  for (const std::string& name : names) {
    const std::optional<Scalar> low = value(name, inwards > 0 ? 1 : -1),
                                high = value(name, inwards < 0 ? -1 : 1);
    values.push_back(low && high && simplified(*low - *high).is_zero() ? low : std::nullopt);
  }
  return values;
}

}  // namespace

std::vector<std::string> observed_unknowns(const DrivenSystem& driven) {
  const Point point = observer_of(driven.system);
  return driven.pieces[piece_index(driven.system, point, natural_approach(driven.system, point, {}), {})]
      .unknowns;
}

InitialValueProblem initial_value_problem(DrivenSystem driven) {
  const DivisionLog paused;
  const std::vector<std::string> names = observed_unknowns(driven);
  const System& system = driven.system;
  if (!system.is_frequency)
    throw InputError("evolve needs a frequency, and this file solves for another eigenvalue");
  const Transform transform(driven);
  std::vector<std::map<int, Scalar>> fixed;
  for (size_t k = 0; k < driven.pieces.size(); ++k) {
    for (DrivenEquation& equation : driven.pieces[k].equations)
      equation.source = transform.source(equation.terms, k, "an equation");
    for (std::vector<DrivenEquation>& conditions : driven.pieces[k].conditions) {
      for (DrivenEquation& condition : conditions)
        condition.source = {transform.source(condition.terms, k, "a condition").smooth};
    }
    // A piece outside the boundaries has no say.
    const auto is_past = [&](size_t edge, int sign) {
      const Point point{"", system.layers.breaks[edge].position};
      return sign * (compare(point, system.boundaries[0].point, {}) +
                     compare(point, system.boundaries[1].point, {})) >
             0;
    };
    const bool is_outside = (k > 0 && is_past(k - 1, 1)) || (k + 1 < driven.pieces.size() && is_past(k, -1));
    fixed.push_back(is_outside ? std::map<int, Scalar>() : transform.check_constraints(k));
  }
  if (!holds_frequency(system)) throw InputError("evolve needs equations that hold the frequency");
  for (DrivenMatch& match : driven.matches) {
    const int below = piece_index(system, {"", match.position}, Approach::from_below, {});
    match.source = 0;
    for (const int k : {0, 1})
      match.source += one_sided(transform.source(match.terms.at(k), below + k, "a match").smooth,
                                match.position, 2 * k - 1, system);
  }
  std::vector<std::vector<Scalar>> kicks;
  for (size_t edge = 0; edge < system.layers.breaks.size(); ++edge) kicks.push_back(transform.kick(edge));
  driven.observables.clear();
  for (const std::string& name : names)
    driven.observables.push_back({false, observer_of(system), {{{name, 0}, 1}}, name});
  InitialValueProblem problem{affine_system(driven, kicks), names, starting_values(driven, fixed, names)};
  if (!problem.transformed.constraints.empty()) Transform::refuse_data(0);
  return problem;
}

}  // namespace qnmasym::inline response
