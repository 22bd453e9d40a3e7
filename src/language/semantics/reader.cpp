#include "language/semantics/reader.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/print/notation.h"
#include "language/semantics/value_uses.h"
#include "language/syntax/suggestion.h"
#include "support/errors.h"
#include "support/limits.h"

namespace qnmasym::inline language {
namespace {

Condition read_condition(const Node& word) {
  const std::vector<std::string> names{"ingoing", "outgoing", "vanishing"};
  const auto found = std::ranges::find(names, word.text);
  if (found == names.end()) {
    word.place.fail("a boundary ends in its condition: ingoing, outgoing, vanishing or keep [...]" +
                    suggestion(word.text, names));
  }
  return static_cast<Condition>(found - names.begin());
}

}  // namespace

Reader::Reader(const Source& source, const LoadOptions& options)
    : options_(options),
      file_(source.name, source.bytes, Goal::file),
      transformation_(options),
      system_(named_system()),
      body_(evaluator_) {}

System Reader::read() {
  const Node* at = parse_option("--at", options_.at, Goal::expression);
  std::vector<const Node*> roots = file_.roots();
  if (at != nullptr) roots.push_back(at);
  for (const Node* option : transformation_.roots()) roots.push_back(option);
  pinned_ = pinned_names(roots, options_.use_values);
  parse_settings();
  for (const Node* statement : file_.roots()) {
    if (declares_name(*statement)) evaluator_.scope().announce(declared_name(*statement));
  }
  declare_frequency();
  only_statement(Kind::at);
  only_statement(Kind::tortoise);
  for (const Node* statement : file_.roots()) located(*statement, [&] { execute(*statement); });
  if (at != nullptr) system_.at = evaluator_.point(*at);
  body_.complete(system_, file_.name());
  transformation_.apply(system_, evaluator_);
  system_.principal_roots = evaluator_.radicals().uncertain();
  return std::move(system_);
}

const Node* Reader::only_statement(Kind kind) const {
  const Node* found = nullptr;
  for (const Node* statement : file_.roots()) {
    if (statement->kind != kind) continue;
    if (found != nullptr)
      statement->place.fail(fmt::format("this statement was given already, on line {}", found->place.line()));
    found = statement;
  }
  return found;
}

std::string Reader::chosen_name(Kind kind, const std::string& default_name) const {
  const Node* statement = only_statement(kind);
  if (statement == nullptr) return default_name;
  const Node& name = declared_name(*statement);
  if (SyntaxEvaluator().scope().find(name.text) != nullptr)
    name.place.fail(quoted(name.text) + " has a fixed meaning");
  return name.text;
}

/// Earlier symbols rank higher: the variable, then the frequency, then the parameters.
System Reader::named_system() {
  const Symbol variable(chosen_name(Kind::variable, "r"));
  const std::string frequency = chosen_name(Kind::frequency, "omega");
  transformation_.name_variable(file_.roots(), variable, frequency);
  return {variable, Symbol(frequency)};
}

const Node* Reader::parse_option(const std::string& name, const std::optional<std::string>& text, Goal goal) {
  return text ? option_texts_.emplace_back(name, *text, goal).roots()[0] : nullptr;
}

void Reader::parse_settings() {
  std::vector<std::string> parameters;
  for (const Node* statement : file_.roots()) {
    if (statement->kind == Kind::parameter) parameters.push_back(declared_name(*statement).text);
  }
  for (const Setting& setting : options_.settings) {
    const std::string name = plain_name(setting.name);
    if (name == system_.frequency.name()) {
      if (options_.use_values)
        throw InputError(fmt::format("the frequency {} is being solved for, and cannot be set", name));
    } else if (std::ranges::find(parameters, name) == parameters.end()) {
      std::string advice = suggestion(name, parameters);
      if (advice.empty() && !parameters.empty())
        advice = fmt::format("; it has {}", fmt::join(parameters, ", "));
      throw InputError(fmt::format("{} has no parameter {}{}", file_.name(), quoted(name), advice));
    }
    settings_[name] = parse_option("--set " + name, setting.value, Goal::expression);
  }
}

void Reader::declare_frequency() {
  if (system_.frequency == system_.variable) {
    const Node* statement = only_statement(Kind::frequency);
    (statement != nullptr ? statement : only_statement(Kind::variable))
        ->place.fail("the variable and the frequency need different names");
  }
  const std::string& name = system_.frequency.name();
  if (const auto setting = settings_.find(name); setting != settings_.end()) {
    system_.frequency_value = evaluator_.number(*setting->second);
  }
  evaluator_.set_variable(system_.variable);
  const Scalar value = system_.frequency_value.value_or(Scalar(system_.frequency));
  evaluator_.scope().predefine(name, {Role::frequency, evaluator_.constant(value), {}});
  evaluator_.radicals().sample_near(system_.frequency, Rational(7, 10) + Scalar::imaginary_unit() / 3);
}

void Reader::execute(const Node& statement) {
  switch (statement.kind) {
    case Kind::parameter:
      declare_parameter(statement);
      break;
    case Kind::let:
      declare_shorthand(statement);
      break;
    case Kind::unknown:
      body_.add_unknown(statement);
      break;
    case Kind::matrix:
      body_.set_matrix(statement);
      break;
    case Kind::equation:
      body_.add_equation(statement);
      break;
    case Kind::point:
      declare_point(statement);
      break;
    case Kind::at:
      system_.at = evaluator_.point(statement[0]);
      break;
    case Kind::boundary:
      add_boundary(statement);
      break;
    case Kind::tortoise:
      system_.tortoise = evaluator_.scalar(statement[0]);
      if (system_.tortoise->is_zero()) statement[0].place.fail("the tortoise factor dr/dr* cannot be zero");
      break;
    default:
      break;  // the variable and the frequency are known already
  }
}

void Reader::declare_parameter(const Node& statement) {
  const Node& name = statement[0];
  Parameter parameter{name.text, std::nullopt, false};
  const auto setting = settings_.find(name.text);
  const bool is_set = setting != settings_.end();
  if (is_set || statement.children.size() == 2)
    parameter.value = evaluator_.number(is_set ? *setting->second : statement[1]);

  const bool kept = std::ranges::find(options_.keep_symbolic, name.text) != options_.keep_symbolic.end();
  const bool takes_value = !kept && (is_set || options_.use_values);
  const auto pin = pinned_.find(name.text);
  parameter.symbolic = !takes_value && pin == pinned_.end();
  if (!parameter.symbolic && !parameter.value) {
    (takes_value ? name : *pin->second)
        .place.fail(
            fmt::format("the parameter {} needs a value{}; give it one in the file, or with --set {}=VALUE",
                        quoted(name.text), takes_value ? "" : " in an exponent or inside root()", name.text));
  }
  if (!parameter.symbolic && !is_set && !options_.use_values) {
    system_.notes.push_back(
        fmt::format("{} takes its value {}, since it stands in an exponent or inside root()", name.text,
                    Notation()(*parameter.value)));
  }
  Scalar meaning = parameter.value.value_or(1);
  if (parameter.symbolic) {
    const Symbol symbol(name.text);
    evaluator_.radicals().sample_near(symbol, meaning);
    meaning = Scalar(symbol);
  }
  evaluator_.scope().declare(name, {Role::parameter, evaluator_.constant(meaning), parameter.value});
  system_.parameters.push_back(std::move(parameter));
}

void Reader::declare_shorthand(const Node& statement) {
  if (const Node& head = statement[0];
      head.kind == Kind::application && head[1].text != system_.variable.name()) {
    head[1].place.fail("a shorthand can only be a function of the variable " + system_.variable.name());
  }
  const Node& name = declared_name(statement);
  const LinearForm form = evaluator_.shorthand(statement[1]);
  evaluator_.scope().declare(name, {Role::shorthand, form, {}});
  body_.add_shorthand(name.text, form);
}

void Reader::declare_point(const Node& statement) {
  Point point = evaluator_.point(statement[1]);
  point.name = statement[0].text;
  evaluator_.scope().declare(statement[0],
                             point.position ? Binding{Role::point, evaluator_.constant(*point.position), {}}
                                            : Binding{Role::infinity, {}, Scalar(point.negative ? -1 : 1)});
  system_.points.push_back(std::move(point));
}

void Reader::add_boundary(const Node& statement) {
  if (system_.boundaries.size() == 2) statement.place.fail("a third boundary; a problem has two");
  const bool chosen = statement[1].kind == Kind::list;
  const Condition condition = chosen ? Condition::chosen : read_condition(statement[1]);
  Boundary boundary{evaluator_.point(statement[0]), condition, {}, {}, {}};
  if (boundary.point.position && boundary.point.position->depends_on(system_.frequency)) {
    statement[0].place.fail("a boundary cannot depend on the frequency");
  }
  for (const Node* entry : statement[1].children) {
    const long number = evaluator_.index(*entry);
    if (number > limits::dimension) entry->place.fail("there is no solution with this number");
    if (std::ranges::count(boundary.kept, number) != 0) entry->place.fail("this solution is listed twice");
    boundary.kept.push_back(static_cast<int>(number));
  }
  for (const Boundary& other : system_.boundaries) {
    if (other.point.position == boundary.point.position && other.point.negative == boundary.point.negative) {
      statement[0].place.fail("both boundaries are at the same point");
    }
  }
  system_.boundaries.push_back(std::move(boundary));
}

}  // namespace qnmasym::inline language
