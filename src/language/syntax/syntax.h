#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "language/syntax/text.h"
#include "support/errors.h"

namespace qnmasym::inline language {

/// The kinds of node, with their children.
enum class Kind : std::uint8_t {
  word,          // none: a keyword, an operator or a condition
  number,        // none
  name,          // none
  list,          // any number
  sum,           // the terms
  negation,      // the operand
  product,       // the factors
  reciprocal,    // the divisor
  group,         // what stands in brackets
  power,         // base, exponent
  derivative,    // the operand
  application,   // f and r of f(r); the text is a Bracket
  square_root,   // the radicand
  root,          // function, index
  call,          // the arguments; the text is the plain name of the function, or pi or e
  string,        // none
  comparison,    // both sides; the text is the sign
  pair,          // r and 2 of {r, 2}, (r, 2) or r$2
  differential,  // u, r and 2 of d^2/dr^2 u
  conditions,    // equations
  // In a theory block. A tensor is a name whose text ends in its indices: A[a,b].
  theory,      // its statements
  metric,      // the line element
  scalar,      // name, under any derivative; value; optional rate
  vector,      // name, form
  lagrangian,  // the density
  perturb,     // sector, multipole, optional list of fields
  // A background block, and the statements that only it has.
  background,  // its statements
  constant,    // name, optional start
  guess,       // name, value
  // Statements.
  variable,    // name
  frequency,   // name, optional value; with one, a parameter follows
  eigenvalue,  // name
  parameter,   // name, optional value
  let,         // name, value
  unknown,     // name, under any derivatives
  matrix,      // list of rows
  equation,    // both sides
  point,       // name, position
  at,          // position
  boundary,    // position, then a word, a list or conditions
  periodic,    // both ends, optional factor
  layer,       // both ends
  layer_end,   // none
  match,       // position, conditions
  nonzero,
  tortoise,    // dr/dr*
  jump,        // position, list of rows
  separation,  // name, starting value, optional frequency
  report,      // name, value
  end,         // none
};

struct Node {
  Kind kind = Kind::word;
  Place place;
  std::string text;
  std::vector<const Node*> children;
  int depth = 0;

  const Node& operator[](size_t index) const { return *children[index]; }
};

/// Runs a step, and gives the node's place to a fault that has none.
template <class Step>
auto located(const Node& node, Step step) {
  try {
    return step();
  } catch (const LocatedError&) {
    throw;
  } catch (const InputError& error) {
    node.place.fail(error.what());
  }
}

inline const Node& ungrouped(const Node& node) {
  return node.kind == Kind::group ? ungrouped(node[0]) : node;
}

/// r^2' has two readings.
void refuse_primed_exponent(const Node& exponent);

/// What a text holds. All but the first are for options; a report is an expression or an equation.
enum class Goal : std::uint8_t { file, expression, matrix, equation, report };

/// What may stand in a bracket that is no factor.
enum class Bracket : char {
  point = 'p',      // any point, or the variable: f[2 M]
  argument = 'a',   // the variable, a named point, or the point of the condition that holds it: f(r)
  own_point = 'o',  // only the last of those: (r*u)(0)
  ambiguous = '?',  // nothing: a(2)
};

/// The most that an expression holds.
enum class Dependence : std::uint8_t { none, frequency, variable, unknown };

/// The names that a file declares.
struct DeclaredNames {
  std::set<std::string> all, variables;  // anywhere in the file; they win over built-in ones
  std::string frequency = "omega";
  // Up to the statement that is being read.
  std::map<std::string, Dependence> dependences;
  std::set<std::string> points, with_argument;        // the second: as in let f(r)
  std::map<std::string, std::string> lowered;         // V0 by V_0, if it was declared as V₀
  std::map<std::string, std::set<std::string>> held;  // by each shorthand: its names, shorthands written out
  std::vector<std::string> notes;  // on brackets that multiply, though they look like arguments

  bool is_variable(const std::string& name) const;
  /// A name that nothing declares may be a component of a matrix's Y.
  Dependence dependence(const std::string& name) const;
};

/// An expression or an equation in plain spelling.
std::string spelling(const Node& node);

/// A parsed text. Its nodes point into it.
class Syntax {
 public:
  /// An option gets the names of its file. Throws InputError.
  Syntax(const std::string& name, std::string_view bytes, Goal goal, DeclaredNames names = {});
  Syntax(const Syntax&) = delete;
  Syntax& operator=(const Syntax&) = delete;
  ~Syntax() = default;

  /// The statements of a file, or the one node of another goal.
  const std::vector<const Node*>& roots() const { return roots_; }
  const std::string& name() const { return text_.name; }
  Place start() const { return {&text_, 0}; }
  const DeclaredNames& declared() const { return declared_; }

  // The actions of the grammar.
  Node* leaf(Kind kind, int offset, std::string text);
  /// A node at the place of `where`.
  Node* node(Kind kind, const Node* where, std::initializer_list<const Node*> children);
  /// Appends to `first` if it is of this kind already, so that long sums and products stay flat.
  Node* chain(Kind kind, Node* first, const Node* next);
  Node* juxtapose(Node* product, const Node* factor);
  /// A power of e is a call of exp, so parameters in it stay symbols.
  Node* power(const Node* base, const Node* exponent);
  Node* apply(const Node* function, const Node* bracket, const Node* group);
  /// d/dr f(R) is the derivative at R.
  Node* differential(const Node* sign, const Node* operand, const Node* variable, const Node* order);
  /// The arguments are `first`, and then those in the list.
  Node* call(const Node* function, std::initializer_list<const Node*> first, const Node* list = nullptr);
  /// The equation that Eq(a, b) or an expression alone stands for.
  Node* one_sided(const Node* side);
  /// The conditions that a = b = c stands for.
  Node* equal_to_last(const Node* sides);
  /// Makes the statements after the last one of this kind its children.
  void close_block(Kind kind);
  void add(const Node* root) { roots_.push_back(root); }

 private:
  Text text_;
  DeclaredNames declared_;
  std::deque<Node> nodes_;
  std::vector<const Node*> roots_;
};

}  // namespace qnmasym::inline language
