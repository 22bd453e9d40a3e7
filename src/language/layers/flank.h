#pragma once

#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "language/semantics/conditions.h"
#include "language/semantics/outline.h"

namespace qnmasym::inline language {

/// What the statements gave in one piece.
struct PieceReading {
  Piece piece;                        // with its components
  std::vector<std::string> unknowns;  // that jets refer to
  Scope scope;
  Statements equations;                      // or the matrix; none for a theory
  const Node* layer = nullptr;               // the block that holds it
  std::vector<StatedConditions> conditions;  // by boundary
};

/// A piece, seen from one of its ends.
struct Flank {
  const PieceReading& reading;
  System system;  // without layers
  Scalar position;
  int side;  // 1 if the piece lies above

  /// Runs a step in which each if() takes this piece's branch.
  template <class Step>
  auto read(SyntaxEvaluator& evaluator, Step step) const {
    std::optional<SyntaxEvaluator::Probe> outer =
        std::exchange(evaluator.context().probe, SyntaxEvaluator::Probe{{"", position}, side, ""});
    auto result = step();
    evaluator.context().probe = std::move(outer);
    return result;
  }
};

/// The two sides of a break, the lower one first. At the end of a periodic cell, the upper one is its start.
using Flanks = std::array<Flank, 2>;

}  // namespace qnmasym::inline language
