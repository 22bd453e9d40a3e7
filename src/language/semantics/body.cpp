#include "language/semantics/body.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "language/semantics/value_uses.h"
#include "language/syntax/suggestion.h"
#include "support/errors.h"
#include "support/limits.h"
#include "system/elimination.h"
#include "system/gauge.h"

namespace qnmasym::inline language {

void Body::add_unknown(const Node& statement) {
  if (std::ssize(declared_) >= limits::dimension) {
    statement.place.fail(fmt::format("more unknowns than the limit of {}", limits::dimension));
  }
  const Node& name = declared_name(statement);
  int order = 0;
  for (const Node* node = &statement[0]; node->kind == Kind::derivative; node = node->children[0]) ++order;
  if (order == 0) {
    const Jet jet{static_cast<int>(unknowns_.size()), 0};
    evaluator_.scope().declare(name, {Role::unknown, {0, {{jet, 1}}}, {}});
    unknowns_.push_back(&name);
  } else if (unknowns_.empty() || unknowns_.back()->text != name.text ||
             declared_.back().jet.order != order - 1) {
    name.place.fail("a derivative must follow the one below it, as in: unknowns u, u', v");
  }
  evaluator_.shorthand(statement[0]);  // checks the argument of u(r)
  declared_.push_back({{static_cast<int>(unknowns_.size()) - 1, order}, &name});
}

void Body::set_matrix(const Node& statement) {
  if (matrix_statement_ != nullptr || !equations_.empty())
    statement.place.fail("a file has either one matrix or equations");
  matrix_statement_ = &statement;
  matrix_ = evaluator_.square_matrix(statement[0]);
}

void Body::add_equation(const Node& statement) {
  if (matrix_statement_ != nullptr) statement.place.fail("a file has either one matrix or equations");
  if (unknowns_.empty()) statement.place.fail("an 'unknowns' statement must come before the equations");
  if (std::ssize(equations_) >= limits::equations) {
    statement.place.fail(fmt::format("more equations than the limit of {}", limits::equations));
  }
  equation_statements_.push_back(&statement);
  equations_.push_back(evaluator_.equation(statement));
}

void Body::add_theory(const Node& statement, const PerturbationEquations& derived) {
  if (!unknowns_.empty() || matrix_statement_ != nullptr)
    statement.place.fail("a theory stands in place of the unknowns and the equations");
  for (const std::string& text : derived.unknowns) {
    if (evaluator_.scope().find(text) != nullptr) {
      statement.place.fail(fmt::format(
          "the perturbation has an unknown {}, so the file cannot declare that name", quoted(text)));
    }
    const Node& name = theory_unknowns_.emplace_back(Node{Kind::name, statement.place, text, {}});
    add_unknown(theory_unknowns_.emplace_back(Node{Kind::unknown, statement.place, "", {&name}}));
  }
  theory_ = &statement;
  equations_ = derived.equations;
  equation_statements_.assign(equations_.size(), theory_);
  nonzero_ = derived.nonzero;
  on_shell_ = derived.on_shell;
}

void Body::add_shorthand(const std::string& name, const LinearForm& form) {
  if (matrix_statement_ == nullptr || !form.free.is_zero() || declared_.empty()) return;
  Combination terms = evaluator_.combination(form);
  Eliminated unknown{name, std::vector<Scalar>(matrix_.rows())};
  for (size_t k = 0; k < std::min(declared_.size(), unknown.row.size()); ++k) {
    if (auto term = terms.extract(declared_[k].jet)) unknown.row[k] = term.mapped();
  }
  if (terms.empty()) derived_.push_back(std::move(unknown));
}

void Body::complete(System& system, const Place& start, bool is_block) const {
  if (matrix_statement_ != nullptr) {
    complete_from_matrix(system);
  } else if (!equations_.empty()) {
    complete_from_equations(system);
  } else {
    throw LocatedError(fmt::format("{}: error: the {} has no 'matrix' or 'equation' statement", start.str(),
                                   is_block ? "block" : "file"));
  }
}

std::vector<std::string> Body::unknown_names(const System& system) const {
  if (unknowns_.empty()) return system.unknowns;
  std::vector<std::string> names;
  names.reserve(unknowns_.size());
  for (const Node* name : unknowns_) names.push_back(name->text);
  return names;
}

void Body::append_component(System& system, Jet jet) const {
  system.unknowns.push_back(unknowns_[jet.unknown]->text + std::string(jet.order, '\''));
  system.derivative_orders.push_back(jet.order);
}

void Body::complete_from_matrix(System& system) const {
  const int size = matrix_.rows();
  system.matrix = matrix_;
  system.eliminated = derived_;
  if (declared_.empty()) {
    system.unknowns = evaluator_.scope().fresh_names("Y", size);
    system.derivative_orders.resize(size);
    for (int k = 0; k < size; ++k)
      evaluator_.scope().predefine(system.unknowns[k], {Role::unknown, {0, {{Jet{k, 0}, 1}}}, {}});
    return;
  }
  if (std::ssize(declared_) != size) {
    matrix_statement_->place.fail(
        fmt::format("the matrix is {0} by {0}, but the number of unknowns is {1}", size, declared_.size()));
  }
  for (int k = 0; k < size; ++k) {
    append_component(system, declared_[k].jet);
    if (declared_[k].jet.order > 0 &&
        matrix_.block(k - 1, 0, 1, size) != Matrix::identity(size).block(k, 0, 1, size)) {
      (*matrix_statement_)[0][k - 1].place.fail(fmt::format(
          "this row must say that the derivative of {} is {}", system.unknowns[k - 1], system.unknowns[k]));
    }
  }
}

void Body::complete_from_equations(System& system) const {
  for (const Component& component : declared_) {
    if (component.jet.order > 0)
      component.declaration->place.fail("with equations, list the unknowns without primes");
  }
  DivisionLog log;
  Elimination found;
  try {
    found = eliminate(equations_, static_cast<int>(unknowns_.size()), system.variable, on_shell_);
  } catch (const InputError& error) {
    equation_statements_[0]->place.fail(std::string("in reducing the equations to first order, ") +
                                        error.what());
  }
  if (!found.undetermined.empty()) {
    const Node& name = *unknowns_[found.undetermined.back()];
    const size_t missing = found.undetermined.size();
    name.place.fail(fmt::format("the equations do not determine {}: {} more independent {} needed",
                                quoted(name.text), missing, missing == 1 ? "equation is" : "equations are"));
  }
  if (found.components.empty() && theory_ != nullptr)
    theory_->place.fail("nothing moves in this sector: its equations allow only the zero solution");
  if (found.components.empty()) refuse_inconsistent(system.variable);
  system.matrix = found.matrix;
  system.written = {{}, equations_};
  for (const Node* unknown : unknowns_) system.written.unknowns.push_back(unknown->text);
  for (const Jet jet : found.components) append_component(system, jet);
  for (const auto& [unknown, row] : found.eliminated)
    system.eliminated.push_back({unknowns_[unknown]->text, row});
  for (const Scalar& value : nonzero_) static_cast<void>(value.inverse());  // logs its factors
  assume_nonzero(system, log);
}

void Body::refuse_inconsistent(Symbol variable) const {
  const std::vector<int> suspects =
      suspect_equations(equations_, static_cast<int>(unknowns_.size()), variable);
  std::vector<std::string> named;
  named.reserve(suspects.size());
  for (const int k : suspects)
    named.push_back(fmt::format("equation {} (line {})", k + 1, equation_statements_[k]->place.line()));
  std::string message = "the equations allow only the zero solution";
  if (!suspects.empty()) {
    message += fmt::format("; without {} the rest are consistent, so look for a misprint there",
                           fmt::join(named, " or "));
  }
  equation_statements_[suspects.empty() ? 0 : suspects[0]]->place.fail(message);
}

}  // namespace qnmasym::inline language
