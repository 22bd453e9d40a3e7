#include "language/semantics/problem_reader.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "algebra/print/notation.h"
#include "language/semantics/operands.h"
#include "language/semantics/value_uses.h"
#include "language/syntax/suggestion.h"
#include "language/theory/theory_reader.h"
#include "support/limits.h"
#include "system/dependence.h"
#include "system/layers.h"
#include "system/sample.h"

namespace qnmasym::inline language {
namespace {

Condition read_condition(const Node& node) {
  if (node.kind != Kind::name && node.kind != Kind::word)
    return node.kind == Kind::list ? Condition::chosen : Condition::linear;
  const std::vector<std::string> names{"ingoing", "outgoing", "vanishing", "dirichlet", "neumann"};
  const auto found = std::ranges::find(names, node.text);
  if (found == names.end()) {
    node.place.fail(fmt::format("a boundary ends in its condition: {}, where ... or keep [...]{}",
                                fmt::join(names, ", "), suggestion(node.text, names)));
  }
  const auto condition = static_cast<Condition>(found - names.begin());
  return condition > Condition::vanishing ? Condition::linear : condition;
}

}  // namespace

void ProblemReader::read(const Statements& statements, const Place& start, bool is_block) {
  only_statement(statements, Kind::at);
  only_statement(statements, Kind::tortoise);
  evaluator_.context().problem = &system_;
  evaluator_.context().cursor = evaluator_.context().order = &cursor_;
  const Scope first_scope = evaluator_.scope();
  read_piece(statements, start, is_block);
  const std::vector<std::string> components = system_.unknowns;
  while (cursor_.advance()) {
    evaluator_.scope() = first_scope;
    read_piece(statements, start, is_block);
    if (system_.unknowns == components) continue;
    const Break& edge = cursor_.breaks().back();
    throw LocatedError(fmt::format(
        "{}: error: the pieces must have the same components, but Y is ({}) below {} and ({}) above it",
        edge.place, fmt::join(components, ", "), Notation()(edge.position),
        fmt::join(system_.unknowns, ", ")));
  }
  evaluator_.context().cursor = evaluator_.context().order = nullptr;
  if (is_block) system_.parameters = file_.parameters;
  if (pieces_.size() > 1) join_pieces(system_, std::move(pieces_), jumps_, cursor_);
  pose_conditions();
}

void ProblemReader::read_reports(const Statements& statements,
                                 const std::vector<std::pair<std::string, const Node*>>& requested) {
  Operands operands(system_, unknown_names_);
  evaluator_.context().operands = &operands;
  evaluator_.context().order = &cursor_;
  for (const Node* statement : statements) {
    if (statement->kind != Kind::report) continue;
    const Node& name = (*statement)[0];
    if (std::ranges::count(system_.reports, name.text, &Report::name) != 0)
      name.place.fail(quoted(name.text) + " is already a report");
    system_.reports.push_back(evaluator_.report(name.text, (*statement)[1]));
    // In report kappa = kappa, the name keeps its meaning.
    if (evaluator_.scope().find(name.text) == nullptr)
      evaluator_.scope().declare(name,
                                 {Role::shorthand, evaluator_.constant(system_.reports.back().value), {}});
  }
  for (const auto& [name, node] : requested) system_.requested.push_back(evaluator_.report(name, *node));
  evaluator_.context().operands = nullptr;
  evaluator_.context().order = nullptr;
  if (!system_.layers.pieces.empty()) system_.layers.orderings = cursor_.orderings();
}

void ProblemReader::read_piece(const Statements& statements, const Place& start, bool is_block) {
  system_.unknowns.clear();
  system_.derivative_orders.clear();
  system_.eliminated.clear();
  system_.points.clear();
  system_.boundaries.clear();
  boundary_statements_.clear();
  Body body(evaluator_);
  for (const Node* statement : statements) located(*statement, [&] { execute(*statement, body); });
  body.complete(system_, start, is_block);
  unknown_names_ = body.unknown_names(system_);
  pieces_.push_back({system_.matrix, system_.eliminated, system_.tortoise});
  std::vector<StatedConditions>& stated = conditions_.emplace_back();
  for (size_t k = 0; k < boundary_statements_.size(); ++k) {
    const bool linear = system_.boundaries[k].condition == Condition::linear;
    evaluator_.context().boundary = &(*boundary_statements_[k])[0];
    stated.push_back(linear ? stated_conditions((*boundary_statements_[k])[1], unknown_names_, evaluator_)
                            : StatedConditions());
  }
  evaluator_.context().boundary = nullptr;
}

void ProblemReader::execute(const Node& statement, Body& body) {
  switch (statement.kind) {
    case Kind::parameter:
    case Kind::separation:
      return declare_(statement);
    case Kind::let:
      return declare_shorthand(statement, body);
    case Kind::unknown:
      return body.add_unknown(statement);
    case Kind::matrix:
      return body.set_matrix(statement);
    case Kind::equation:
      return body.add_equation(statement);
    case Kind::theory: {
      const PerturbationEquations derived =
          TheoryReader(evaluator_, system_, statement).perturbation_equations();
      return body.add_theory(statement, derived);
    }
    case Kind::point:
      return declare_point(statement);
    case Kind::boundary:
      return add_boundary(statement);
    case Kind::jump:
      return add_jump(statement);
    case Kind::at:
      system_.at = own_point(statement[0]);
      break;
    case Kind::tortoise:
      system_.tortoise = evaluator_.scalar(statement[0]);
      if (system_.tortoise->is_zero()) statement[0].place.fail("the tortoise factor dr/dr* cannot be zero");
      break;
    default:
      break;  // the variable and the frequency are known already, and reports come last
  }
}

void ProblemReader::declare_shorthand(const Node& statement, Body& body) {
  if (const Node& head = statement[0];
      head.kind == Kind::application && head[1].text != system_.variable.name()) {
    head[1].place.fail("a shorthand can only be a function of the variable " + system_.variable.name());
  }
  const Node& name = declared_name(statement);
  const Binding binding = evaluator_.shorthand(statement[1]);
  evaluator_.scope().declare(name, binding);
  body.add_shorthand(name.text, binding.form);
}

void ProblemReader::declare_point(const Node& statement) {
  Point point = evaluator_.point(statement[1]);
  point.name = statement[0].text;
  evaluator_.scope().declare(statement[0],
                             point.position ? Binding{Role::point, evaluator_.constant(*point.position), {}}
                                            : Binding{Role::infinity, {}, Scalar(point.negative ? -1 : 1)});
  system_.points.push_back(std::move(point));
}

/// A block keeps only the position of a point that was named outside it.
Point ProblemReader::own_point(const Node& node) {
  Point point = evaluator_.point(node);
  if (std::ranges::count(system_.points, point.name, &Point::name) == 0) point.name.clear();
  return point;
}

void ProblemReader::add_boundary(const Node& statement) {
  if (system_.boundaries.size() == 2) statement.place.fail("a third boundary; a problem has two");
  const Condition condition = read_condition(statement[1]);
  Boundary boundary{own_point(statement[0]), condition, {}, {}, statement.place.str()};
  if (const std::optional<Scalar>& position = boundary.point.position;
      position && depends_on_frequency(*position, system_)) {
    statement[0].place.fail(
        fmt::format("a boundary cannot depend on {}",
                    position->depends_on(file_.frequency) ? "the frequency" : "a separation constant"));
  }
  for (size_t k = 0; condition == Condition::chosen && k < statement[1].children.size(); ++k) {
    const Node& entry = statement[1][k];
    const long number = evaluator_.index(entry);
    if (number > limits::dimension) entry.place.fail("there is no solution with this number");
    if (std::ranges::count(boundary.kept, number) != 0) entry.place.fail("this solution is listed twice");
    boundary.kept.push_back(static_cast<int>(number));
  }
  for (const Boundary& other : system_.boundaries) {
    if (other.point.position == boundary.point.position && other.point.negative == boundary.point.negative) {
      statement[0].place.fail("both boundaries are at the same point");
    }
  }
  system_.boundaries.push_back(std::move(boundary));
  boundary_statements_.push_back(&statement);
}

void ProblemReader::add_jump(const Node& statement) {
  const Point point = evaluator_.point(statement[0]);
  if (!point.position) statement[0].place.fail("a jump needs a finite point");
  cursor_.lies_below(*point.position, statement[0]);
  auto jump = std::ranges::find(jumps_, &statement, &StatedJump::statement);
  if (jump == jumps_.end()) jump = jumps_.insert(jump, {&statement, *point.position, {}});
  jump->by_piece.push_back(evaluator_.square_matrix(statement[1]));
}

void ProblemReader::pose_conditions() {
  std::vector<PosedEnd> ends;
  for (size_t k = 0; k < system_.boundaries.size(); ++k) {
    if (system_.boundaries[k].condition != Condition::linear) continue;
    const Point& point = system_.boundaries[k].point;
    const Valuation values = sample_values(system_);
    const int index = piece_index(system_, point, natural_approach(system_, point, values), values);
    const Node& node = (*boundary_statements_[k])[1];
    ends.push_back(located(
        node, [&] { return pose(conditions_[index][k], unknown_names_, point, piece(system_, index)); }));
    system_.boundaries[k].linear = ends.back().conditions;
  }
  if (ends.size() == 2) check_count(ends[0], ends[1], system_.size(), (*boundary_statements_[1])[1]);
}

}  // namespace qnmasym::inline language
