#pragma once

#include <map>
#include <string>
#include <vector>

#include "language/syntax/syntax.h"

namespace qnmasym::inline language {

using Statements = std::vector<const Node*>;

/// The statements of a file, with those between `separation` and `end` set apart.
struct Outline {
  Statements statements;
  std::map<const Node*, Statements> blocks;  // by their `separation` statement
};

/// Throws a LocatedError at a block that is unclosed, nested or without a variable, or that shares a symbol.
Outline outline(const Statements& all);

/// The statement of a kind that may be given once, or null.
const Node* only_statement(const Statements& statements, Kind kind);
/// The name that `variable` or `frequency` chooses.
std::string chosen_name(const Statements& statements, Kind kind, const std::string& default_name);

}  // namespace qnmasym::inline language
