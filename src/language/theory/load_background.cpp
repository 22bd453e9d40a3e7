#include "language/theory/load_background.h"

#include "language/semantics/reader.h"
#include "language/semantics/value_uses.h"
#include "language/theory/theory_reader.h"

namespace qnmasym::inline language {

BackgroundProblem Reader::read_background_problem() {
  const Node* theory = only_statement(outline_.statements, Kind::theory);
  if (theory == nullptr)
    throw InputError(file_.name() + " has no theory block, so it has no field equations");
  parse_settings();
  declare_frequency();
  bool follows_solution = false;
  for (const Node* statement : outline_.statements) {
    if (statement == theory) break;
    // A shorthand after a background block may hold its unknowns, and counts as one of them.
    follows_solution = follows_solution || statement->kind == Kind::background;
    located(*statement, [&] {
      if (statement->kind == Kind::parameter) declare(*statement);
      if (statement->kind == Kind::let && !follows_solution)
        evaluator_.scope().declare(declared_name(*statement), evaluator_.shorthand((*statement)[1]));
    });
  }
  return located(*theory, [&] { return TheoryReader(evaluator_, system_, *theory).background_problem(); });
}

BackgroundProblem load_background_problem(const Source& source, const LoadOptions& options) {
  return Reader(source, options).read_background_problem();
}

}  // namespace qnmasym::inline language
