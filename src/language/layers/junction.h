#pragma once

#include "language/layers/flank.h"

namespace qnmasym::inline language {

/// The matrix that takes Y across a break, if the equations as they are written hold there in the sense of
/// distributions: the derivative of a step is a delta, and no unknown holds one. Both flanks lie in one
/// layer. `file` has the parameters. Throws a LocatedError where the equations have no one meaning.
Matrix derived_jump(const Flanks& flanks, SyntaxEvaluator& evaluator, const System& file,
                    PieceCursor& cursor);

}  // namespace qnmasym::inline language
