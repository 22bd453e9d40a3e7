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

Syntax::Syntax(const std::string& name, std::string_view bytes, Goal goal) : text_(decode(name, bytes)) {
  TokenStream tokens(tokenize(text_, goal), *this);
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

}  // namespace qnmasym::inline language
