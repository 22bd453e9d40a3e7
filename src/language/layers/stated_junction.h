#pragma once

#include "language/layers/flank.h"

// The junctions that a file states. Faults are thrown as LocatedError.
namespace qnmasym::inline language {

/// The matrix of a `jump` statement.
Matrix stated_jump(const Node& statement, const Flanks& flanks, SyntaxEvaluator& evaluator);

/// Gives a break the conditions of a `match` statement, as a jump if they amount to one. `shared` has the
/// names outside the layers, and `file` the parameters.
void read_match(const Node& statement, const Flanks& flanks, const Scope& shared, SyntaxEvaluator& evaluator,
                const System& file, Break& edge);

}  // namespace qnmasym::inline language
