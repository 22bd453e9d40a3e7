#include "language/theory/theory_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "algebra/field/polynomial.h"
#include "algebra/function/elementary.h"
#include "algebra/function/relations.h"
#include "language/semantics/value_uses.h"
#include "language/syntax/suggestion.h"
#include "language/theory/background_check.h"
#include "language/theory/lagrangian.h"
#include "system/dependence.h"
#include "system/sample.h"
#include "theory/dirac.h"

namespace qnmasym::inline language {
namespace {

bool holds_node(const Node& node, const std::function<bool(const Node&)>& is_sought) {
  return is_sought(node) ||
         std::ranges::any_of(node.children, [&](const Node* child) { return holds_node(*child, is_sought); });
}

const Node& required(const Node& block, Kind kind, const char* keyword) {
  const Node* statement = only_statement(block.children, kind);
  if (statement == nullptr) block.place.fail(fmt::format("this theory has no '{}' statement", keyword));
  return *statement;
}

/// The mark keeps it apart from a parameter of the same name.
Symbol coordinate_symbol(const std::string& name) { return Symbol("#" + name); }

/// A factor of one of the metric's components is not zero, so an equation may be divided by it.
Scalar without_metric_factors(Scalar residual, const SphericalMetric& metric) {
  for (const Scalar& component : {metric.tt, metric.plane_determinant(), metric.sphere}) {
    const Denominator factors = product(component.denominator(), component.inverse().denominator());
    for (const auto& entry : factors) {
      const Scalar factor(entry.first->value);
      for (Scalar rest = residual.numerator(); rest.denominator().empty(); rest = rest / factor)
        residual = rest;
    }
  }
  return residual;
}

}  // namespace

bool is_low_multipole(const Statements& statements, const std::string& parameter, const Scalar& value) {
  const auto perturbs_it = [&](const Node& node) {
    return node.kind == Kind::perturb && node[0].text != "dirac" && ungrouped(node[1]).text == parameter;
  };
  return (value == 0 || value == 1) && std::ranges::any_of(statements, [&](const Node* statement) {
           return statement->kind == Kind::theory && holds_node(*statement, perturbs_it);
         });
}

TheoryReader::TheoryReader(SyntaxEvaluator& evaluator, const System& system, const Node& block)
    : evaluator_(evaluator), system_(system), block_(block), outer_scope_(evaluator.scope()) {
  theory_.frequency = system.frequency_value.value_or(Scalar(system.frequency));
}

TheoryReader::~TheoryReader() { evaluator_.scope() = std::move(outer_scope_); }

void TheoryReader::read_background() {
  Scope& scope = evaluator_.scope();
  std::set<std::string> stems;
  required(block_, Kind::metric, "metric");
  for (const Node* statement : block_.children) {
    located(*statement, [&] {
      if (statement->kind == Kind::metric) read_metric(*statement);
      if (statement->kind == Kind::scalar || statement->kind == Kind::vector) {
        read_field(*statement);
        stems.insert(field_names_.back());
      }
      if (statement->kind != Kind::let) return;
      if (holds_tensor(*statement, stems, scope)) {
        tensor_shorthands_.push_back(statement);
        stems.insert(tensor_stem(declared_name(*statement)));
      } else {
        if (frees_functions_) free_functions((*statement)[1]);
        if ((*statement)[0].kind == Kind::application) evaluator_.shorthand((*statement)[0][1]);
        scope.declare(declared_name(*statement), evaluator_.shorthand((*statement)[1]));
      }
    });
  }
}

void TheoryReader::free_functions(const Node& node) {
  if (node.kind == Kind::derivative || node.kind == Kind::differential || node.text == "diff")
    node.place.fail("with --background, the metric and the fields cannot hold a derivative");
  for (const Node* child : node.children) free_functions(*child);
  if (node.kind != Kind::name || std::ranges::count(free_names_, node.text) != 0) return;
  const Binding* binding = evaluator_.scope().find(node.text);
  const bool is_outer_function = binding != nullptr && binding->role == Role::shorthand &&
                                 outer_scope_.find(node.text) != nullptr &&
                                 evaluator_.belongs_to_problem(*binding);
  if (binding != nullptr && !is_outer_function) return;
  const Symbol symbol(node.text);
  evaluator_.functions().add_variable(symbol);
  evaluator_.scope().predefine(node.text, {Role::shorthand, evaluator_.constant(Scalar(symbol)), {}});
  free_names_.push_back(node.text);
  free_symbols_ |= symbol.bit();
}

Scalar TheoryReader::background_value(const Node& node) {
  if (frees_functions_) free_functions(node);
  Scalar value = evaluator_.uniform_scalar(node);
  if (depends_on_frequency(value, system_)) node.place.fail("a background cannot depend on the frequency");
  return value;
}

/// The coefficients of these monomials in dt, dr, dOmega and dphi, which must be all that the form has. With
/// dphi comes the angle theta.
std::vector<Scalar> TheoryReader::form(const Node& node, std::vector<std::vector<int>> monomials,
                                       const char* advice) {
  Scope& scope = evaluator_.scope();
  std::vector<std::string> names{"dt", "d" + system_.variable.name(), "dOmega"};
  const auto is_azimuth = [](const Node& part) { return part.kind == Kind::name && part.text == "dphi"; };
  if (monomials[0].size() == 1 && holds_node(node, is_azimuth)) {
    names.insert(names.end(), {"dphi", "theta"});
    monomials.push_back({3});
  }
  const std::string usage = fmt::format(fmt::runtime(advice), names[1]);
  const auto is_other_differential = [&](const Node& part) {
    return part.kind == Kind::name && part.text.starts_with('d') &&
           std::ranges::count(names, part.text) == 0 && scope.find(part.text) == nullptr && !frees_functions_;
  };
  if (holds_node(node, is_other_differential)) node.place.fail(usage);
  std::vector<Symbol> differentials;
  std::map<std::string, Binding> hidden;
  for (const std::string& name : names) {
    differentials.push_back(coordinate_symbol(name));
    if (const Binding* binding = scope.find(name)) hidden[name] = *binding;
    scope.predefine(name, {Role::constant, evaluator_.constant(Scalar(differentials.back())), {}});
  }
  Scalar rest = background_value(node);
  for (const std::string& name : names) {
    const Binding* own = scope.find(name);
    scope.withdraw_if([&](const Binding& binding) { return &binding == own; },
                      "stands only in a metric or a vector");
    if (hidden.contains(name)) scope.predefine(name, hidden[name]);
  }
  if (names.back() == "theta") differentials.pop_back();
  std::vector<Scalar> coefficients;
  for (const std::vector<int>& factors : monomials) {
    Scalar coefficient = rest, monomial = 1;
    for (const int k : factors) {
      coefficient = coefficient.derivative(differentials[k]);
      monomial *= Scalar(differentials[k]);
    }
    if (factors.size() == 2 && factors[0] == factors[1]) coefficient = coefficient / 2;
    if (std::ranges::any_of(differentials, [&](Symbol d) { return coefficient.depends_on(d); }))
      node.place.fail(usage);
    rest -= coefficient * monomial;
    coefficients.push_back(simplified(coefficient));
  }
  if (!rest.is_zero()) node.place.fail(usage);
  return coefficients;
}

void TheoryReader::read_metric(const Node& statement) {
  const std::vector<Scalar> parts =
      form(statement[0], {{0, 0}, {0, 1}, {1, 1}, {2, 2}},
           "a metric is a sum of multiples of dt^2, dt*{0}, {0}^2 and dOmega^2, the unit sphere's");
  theory_.metric = {parts[0], parts[1] / 2, parts[2], parts[3]};
  const Scalar determinant = simplified(theory_.metric.plane_determinant());
  if (parts[0].is_zero() || determinant.is_zero() || parts[3].is_zero())
    statement[0].place.fail("the metric needs terms in dt^2 and in dOmega^2, and an inverse");
  // The interval is not known yet, so only what is negative far and near is taken for a fault.
  const auto is_negative = [&](const Scalar& function) {
    if ((function.symbols() & free_symbols_) != 0) return false;
    const std::array places{0.0137, 0.437, 3.71, 1.3e6};
    return std::ranges::all_of(places, [&](double place) {
      return real_value(function, system_.variable, place, generic_values(system_)) < 0;
    });
  };
  if (is_negative(determinant) || is_negative(parts[3]))
    statement[0].place.fail("the signature must be (-+++)");
}

MatterField TheoryReader::read_vector(const Node& statement) {
  constexpr const char* usage =
      "a vector is a sum of multiples of dt and {0}, and a constant times cos(theta)*dphi";
  const std::vector<Scalar> parts = form(statement[1], {{0}, {1}}, usage);
  MatterField field{statement[0].text, MatterField::Kind::vector, 0, parts[0], parts[1]};
  if (parts.size() == 2) return field;
  const Symbol theta = coordinate_symbol("theta");
  field.value = simplified(parts[2].derivative(theta) / sin_of(Scalar(theta)));
  if (algebra().varies(parts[2]) ||
      std::ranges::any_of(std::array{field.value, parts[0], parts[1]},
                          [&](const Scalar& part) { return part.depends_on(theta); }))
    statement[1].place.fail(fmt::format(fmt::runtime(usage), "d" + system_.variable.name()));
  return field;
}

void TheoryReader::read_field(const Node& statement) {
  const Node &head = statement[0], &name = declared_name(statement);
  MatterField field{name.text};
  const auto is_prime = [](const Node& node) { return node.kind == Kind::derivative; };
  if (statement.kind == Kind::vector) {
    field = read_vector(statement);
  } else if (!holds_node(head, is_prime)) {
    if (statement.children.size() == 3)
      statement[2].place.fail(
          fmt::format("a rate goes with the radial derivative: scalar {}' = ... rate q", name.text));
    field.value = background_value(statement[1]);
  } else {
    if (holds_node(head, [&](const Node& node) { return is_prime(node) && holds_node(node[0], is_prime); }))
      head.place.fail("give the field, or its first derivative");
    const Scalar rate = statement.children.size() == 3 ? background_value(statement[2]) : 0;
    if (algebra().varies(rate)) statement[2].place.fail("the rate must be a constant");
    field = {name.text, MatterField::Kind::slope, 0, rate, background_value(statement[1])};
  }
  // In scalar phi = phi, the name passes from the background to the perturbation.
  Scope& scope = evaluator_.scope();
  const auto is_own_name = [&](const Node& node) {
    return node.kind == Kind::name && node.text == name.text;
  };
  if (holds_node(statement[1], is_own_name)) {
    const Binding* outer = outer_scope_.find(name.text);
    outer_scope_.withdraw_if([&](const Binding& binding) { return &binding == outer; },
                             "is a field of the theory");
  } else if (scope.find(name.text) != nullptr ||
             holds_tensor(name, {field_names_.begin(), field_names_.end()}, scope)) {
    name.place.fail(quoted(name.text) + " has a meaning already");
  } else if (field.kind == MatterField::Kind::scalar) {
    scope.declare(name,
                  {Role::shorthand, evaluator_.constant(field.value), {}});  // for a later metric or vector
  }
  theory_.fields.push_back(field);
  field_names_.push_back(name.text);
}

void TheoryReader::read_sector(const Node& statement) {
  const std::vector<std::string> sectors{"axial", "polar", "dirac"};
  const std::string& sector = statement[0].text;
  if (std::ranges::count(sectors, sector) == 0)
    statement[0].place.fail("expected axial, polar or dirac" + suggestion(sector, sectors));
  theory_.multipole = evaluator_.uniform_scalar(statement[1]);
  if (algebra().varies(theory_.multipole))
    statement[1].place.fail("the multipole cannot depend on the variable");
  theory_.parities = {sector == "axial" ? Parity::axial : Parity::polar};
  const auto is_epsilon = [](const Node& node) {
    return node.kind == Kind::name && node.text.starts_with("epsilon[");
  };
  const auto is_monopole = [](const MatterField& field) {
    return field.kind == MatterField::Kind::vector && !field.value.is_zero();
  };
  if (holds_node(block_, is_epsilon) || std::ranges::any_of(theory_.fields, is_monopole))
    theory_.parities.push_back(sector == "axial" ? Parity::polar : Parity::axial);
  if (statement.children.size() == 2) return;
  if (sector == "dirac") statement[2].place.fail("the spinor is a test field of its own, and takes no 'of'");
  theory_.perturbs_metric = false;
  for (MatterField& field : theory_.fields) field.is_perturbed = false;
  for (const Node* name : statement[2].children) {
    const auto field = std::ranges::find(theory_.fields, name->text, &MatterField::name);
    if (field == theory_.fields.end() && name->text != "g")
      name->place.fail(quoted(name->text) + " is no field of this theory" +
                       suggestion(name->text, field_names_));
    (field == theory_.fields.end() ? theory_.perturbs_metric : field->is_perturbed) = true;
  }
}

Scalar TheoryReader::constant(const Node& node) {
  Scalar value = evaluator_.uniform_scalar(node);
  if (depends_on_frequency(value, system_)) node.place.fail("a Lagrangian cannot depend on the frequency");
  if (theory_.perturbs_metric && algebra().varies(value)) {
    node.place.fail(
        "this depends on the variable, which only a Lagrangian of test fields may: the metric's equations "
        "need "
        "one that is covariant");
  }
  return value;
}

void TheoryReader::vary(Action& action) {
  const Node& statement = required(block_, Kind::lagrangian, "lagrangian");
  LagrangianReader reader(action, field_names_, evaluator_.scope(),
                          [&](const Node& node) { return constant(node); });
  for (const Node* shorthand : tensor_shorthands_) reader.define(*shorthand);
  const Component density = reader.scalar(statement[0]);
  located(statement, [&] { action.vary(density); });
}

PerturbationEquations TheoryReader::perturbation_equations() {
  read_background();
  const Node& sector = required(block_, Kind::perturb, "perturb");
  read_sector(sector);
  if (sector[0].text == "dirac") {
    if (theory_.multipole.is_zero()) sector[1].place.fail("k is j + 1/2 or its negative, and cannot be zero");
    if (const Node* lagrangian = only_statement(block_.children, Kind::lagrangian)) {
      Action action(theory_, algebra());
      vary(action);
      located(*lagrangian, [&] { check_background(action.background_equations(), system_, block_.place); });
    }
    return dirac_equations(theory_.metric, theory_.multipole, theory_.frequency, algebra());
  }
  Action action(theory_, algebra());
  vary(action);
  PerturbationEquations found = located(required(block_, Kind::lagrangian, "lagrangian"), [&] {
    const std::optional<OnShell> on_shell =
        check_background(action.background_equations(), system_, block_.place);
    return action.perturbation_equations(on_shell ? Rewriting(*on_shell) : Rewriting());
  });
  if (found.unknowns.empty())
    sector.place.fail(fmt::format("these fields have no {} perturbation of this multipole", sector[0].text));
  for (int k = 0; k < std::ssize(found.unknowns); ++k) {
    const auto holds_it = [&](const Combination& equation) {
      return std::ranges::any_of(equation, [&](const auto& term) { return term.first.unknown == k; });
    };
    if (std::ranges::any_of(found.equations, holds_it)) continue;
    sector.place.fail(
        fmt::format("no linearised equation holds {}, so the Lagrangian does not make it move; name the "
                    "fields that do, with 'of'",
                    language::quoted(found.unknowns[k])));
  }
  return found;
}

BackgroundProblem TheoryReader::background_problem() {
  frees_functions_ = true;
  read_background();
  if (const Node* sector = only_statement(block_.children, Kind::perturb)) read_sector(*sector);
  theory_.parities.clear();
  theory_.multipole = 0;
  Action action(theory_, algebra());
  vary(action);
  std::vector<BackgroundEquation> equations = located(block_, [&] { return action.background_equations(); });
  BackgroundProblem problem{system_.variable, free_names_, {}};
  for (BackgroundEquation& equation : equations) {
    equation.residual =
        normalised({{Jet(), without_metric_factors(equation.residual, theory_.metric)}}).begin()->second;
    if (std::ranges::count(problem.equations, equation.residual, &BackgroundEquation::residual) == 0)
      problem.equations.push_back(std::move(equation));
  }
  // The radial part of the Bianchi identity holds the angular equation times the derivative of the area.
  const auto angular = std::ranges::find(problem.equations, "g_thetatheta", &BackgroundEquation::component);
  if (angular != problem.equations.end() && problem.equations.size() > free_names_.size() &&
      algebra().varies(theory_.metric.sphere) &&
      std::ranges::all_of(theory_.fields, &MatterField::is_perturbed))
    angular->is_implied = problem.equations.size() > 1;
  return problem;
}

Scalar TheoryReader::derivative(const Scalar& value) {
  Scalar result = value.derivative(system_.variable);
  for (const Symbol function : members(value.symbols() & free_symbols_)) {
    const Symbol next(function.name() + "'");
    free_symbols_ |= next.bit();
    evaluator_.functions().add_variable(next);
    result += value.derivative(function) * Scalar(next);
  }
  return result;
}

/// Takes out of a root the factors that are whole powers of something positive: sqrt(c/r^4) is sqrt(c)/r^2.
Scalar TheoryReader::power(const Scalar& base, const Scalar& exponent) {
  if (!exponent.is_rational() || base.is_zero()) return evaluator_.functions().power(base, exponent);
  const long index = exponent.rational().denominator().to_long();
  const Scalar radius(system_.variable);
  const bool is_areal = theory_.metric.sphere == radius * radius;
  Scalar outside = 1;
  for (const int sign : {1, -1}) {
    const Denominator factors = (sign > 0 ? base.inverse() : base).denominator();
    for (const auto& [divisor, multiplicity] : factors) {
      const GaussianPoly& factor = divisor->value;
      const bool is_real = factor.im.is_zero();
      // A factor that is not real goes with its conjugate.
      if ((divisor->symbols & system_.variable.bit()) == 0 || (divisor->symbols & all_atoms()) != 0 ||
          factor.im.content().sign() < 0)
        continue;
      const Scalar part(is_real ? factor : GaussianPoly{factor.norm(), {}});
      long count = multiplicity / index;
      if (is_real && !(is_areal && part == radius)) count -= count % 2;
      outside *= part.pow(sign * count);
    }
  }
  const Scalar root = outside * evaluator_.functions().power(base / outside.pow(index), Rational(1, index));
  return root.pow(exponent.rational().numerator().to_long());
}

RadialAlgebra TheoryReader::algebra() {
  return {[this](const Scalar& value) {
            return (value.symbols() & (system_.variable.bit() | free_symbols_)) != 0;
          },
          [this](const Scalar& value) { return derivative(value); },
          [this](const std::string& name, const Scalar& argument) {
            return evaluator_.functions().apply(name, argument);
          },
          [this](const Scalar& base, const Scalar& exponent) { return power(base, exponent); }};
}

}  // namespace qnmasym::inline language
