#include "language/background/load_solution.h"

#include <algorithm>
#include <set>

#include "language/background/background_names.h"
#include "language/semantics/reader.h"
#include "language/semantics/value_uses.h"

namespace qnmasym::inline language {
namespace {

bool holds_any(const Node& node, const std::set<std::string>& names) {
  return (node.kind == Kind::name && names.contains(node.text)) ||
         (node.kind == Kind::call && node.text == "amplitude") ||
         std::ranges::any_of(node.children, [&](const Node* child) { return holds_any(*child, names); });
}

/// Without those that hold the frequency or a perturbation, or follow from one that does.
Statements of_background(const Statements& statements, std::set<std::string> left_out) {
  Statements kept;
  bool is_in_layer = false;
  for (const Node* statement : statements) {
    const Kind kind = statement->kind;
    is_in_layer = kind == Kind::layer || (is_in_layer && kind != Kind::layer_end);
    const bool is_named = kind == Kind::let || kind == Kind::point || kind == Kind::report;
    if (kind == Kind::background || kind == Kind::parameter ||
        (is_named && !is_in_layer && !holds_any((*statement)[1], left_out))) {
      kept.push_back(statement);
    } else if (is_named || declares_name(*statement)) {
      left_out.insert(declared_name(*statement).text);
    }
  }
  return kept;
}

}  // namespace

void Reader::declare_background(const Node& head) {
  if (!background_) {
    only_statement(outline_.statements, Kind::background);
    if (std::ranges::count(outline_.statements, &head) == 0)
      head.place.fail("a background stands outside the other blocks");
    background_ =
        std::make_shared<BackgroundNames>(BackgroundBlock{head, outline_.statements, system_.variable,
                                                          system_.frequency, settings_, source_.tables},
                                          evaluator_);
  }
  background_->declare();
}

LoadedBackground Reader::read_solved_background() {
  if (only_statement(outline_.statements, Kind::background) == nullptr)
    throw InputError(file_.name() + " has no 'background' block");
  const Statements all = outline_.statements;
  Statements kept = of_background(all, {system_.frequency.name()});
  // A report may stand before the unknowns that it holds.
  std::set<std::string> left_out{system_.frequency.name()};
  for (const Node* statement : all) {
    if (declares_name(*statement) && std::ranges::count(kept, statement) == 0)
      left_out.insert(declared_name(*statement).text);
  }
  kept = of_background(all, left_out);
  kept.push_back(option_texts_.emplace_back("", "matrix [[0]]", Goal::file).roots()[0]);
  read_statements_ = std::move(kept);
  System system = read();
  return {std::move(system), background_->solution()};
}

LoadedBackground load_solved_background(const Source& source, LoadOptions options) {
  options.use_values = true;
  return Reader(source, options).read_solved_background();
}

}  // namespace qnmasym::inline language
