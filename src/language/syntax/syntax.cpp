#include "language/syntax/syntax.h"

#include <fmt/core.h>

#include <algorithm>

#include "language/syntax/lexer.h"
#include "support/limits.h"

namespace qnmasym::inline language {
namespace {

// One pair of brackets can hold a sum of products of signed powers.
constexpr int nodes_per_bracket = 8;

void adopt(Node& parent, const Node* child) {
  parent.children.push_back(child);
  parent.depth = std::max(parent.depth, child->depth + 1);
  if (parent.depth > nodes_per_bracket * (limits::nesting + 1)) {
    parent.place.fail(fmt::format("the expression is nested deeper than the limit of {}", limits::nesting));
  }
}

}  // namespace

bool DeclaredNames::is_variable(const std::string& name) const {
  return !dependences.contains(name) && (variables.contains(name) || (name == "r" && !all.contains(name)));
}

Dependence DeclaredNames::dependence(const std::string& name) const {
  if (const auto known = dependences.find(name); known != dependences.end()) return known->second;
  if (is_variable(name)) return Dependence::variable;
  if (name == frequency) return Dependence::frequency;
  return name == "I" || name == "infinity" || name == "Infinity" ? Dependence::none : Dependence::unknown;
}

Syntax::Syntax(const std::string& name, std::string_view bytes, Goal goal, DeclaredNames names)
    : text_(decode(name, bytes)), declared_(std::move(names)) {
  TokenStream tokens(tokenize(text_, goal, declared_), *this);
  Parser(tokens, *this).parse();
}

Node* Syntax::leaf(Kind kind, int offset, std::string text) {
  return &nodes_.emplace_back(Node{kind, {&text_, offset}, std::move(text), {}, 0});
}

Node* Syntax::node(Kind kind, const Node* where, std::initializer_list<const Node*> children) {
  Node* result = leaf(kind, where->place.offset, "");
  for (const Node* child : children) adopt(*result, child);
  return result;
}

Node* Syntax::chain(Kind kind, Node* first, const Node* next) {
  if (first->kind != kind) return node(kind, first, {first, next});
  adopt(*first, next);
  return first;
}

Node* Syntax::juxtapose(Node* product, const Node* factor) {
  const Node* last = product->kind == Kind::product ? product->children.back() : product;
  if (last->kind == Kind::reciprocal) {
    factor->place.fail("a/b c is ambiguous; write a/(b*c) with parentheses, or a/b*c");
  }
  while (last->kind == Kind::negation) last = last->children[0];
  if (last->kind == Kind::number && factor->kind == Kind::number) {
    factor->place.fail("an operator or a comma is missing between two numbers");
  }
  return chain(Kind::product, product, factor);
}

Node* Syntax::power(const Node* base, const Node* exponent) {
  if (const Node* first = exponent->kind == Kind::power ? exponent->children[0] : nullptr;
      first != nullptr && first->place.text->characters[first->place.offset] == U'{')
    first->place.fail("two superscripts in a row are ambiguous; write (a^b)^c or a^(b^c)");
  if (base->kind != Kind::call || base->text != "e") return node(Kind::power, base, {base, exponent});
  refuse_primed_exponent(*exponent);
  return call(leaf(Kind::word, base->place.offset, "exp"), {exponent});
}

Node* Syntax::apply(const Node* function, const Node* bracket, const Node* group) {
  Node* result = node(Kind::application, function, {function, &ungrouped(*group)});
  result->text = bracket->text;
  return result;
}

Node* Syntax::differential(const Node* sign, const Node* operand, const Node* variable, const Node* order) {
  const Node& bare = ungrouped(*operand);
  if (bare.kind != Kind::application || bare[1].text == variable->text)
    return node(Kind::differential, sign, {operand, variable, order});
  return apply(node(Kind::differential, sign, {&bare[0], variable, order}), &bare, &bare[1]);
}

Node* Syntax::call(const Node* function, std::initializer_list<const Node*> first, const Node* list) {
  Node* result = node(Kind::call, function, first);
  result->text = function->text;
  if (list != nullptr) {
    for (const Node* argument : list->children) adopt(*result, argument);
  }
  return result;
}

Node* Syntax::one_sided(const Node* side) {
  const Node* bare = &ungrouped(*side);
  if (bare->kind == Kind::call && bare->text == "Eq" && bare->children.size() == 2)
    return node(Kind::equation, side, {bare->children[0], bare->children[1]});
  return node(Kind::equation, side, {side, leaf(Kind::number, side->place.offset, "0")});
}

Node* Syntax::equal_to_last(const Node* sides) {
  Node* result = node(Kind::conditions, sides, {});
  for (size_t k = 0; k + 1 < sides->children.size(); ++k)
    adopt(*result, node(Kind::equation, sides->children[k], {sides->children[k], sides->children.back()}));
  return result;
}

void refuse_primed_exponent(const Node& exponent) {
  const Node* bare = &exponent;
  while (bare->kind == Kind::negation) bare = bare->children[0];
  if (bare->kind == Kind::derivative)
    bare->place.fail("a prime on an exponent is ambiguous; write (a^b)' or (a')^b");
}

}  // namespace qnmasym::inline language
