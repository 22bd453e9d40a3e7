#pragma once

#include <map>
#include <optional>
#include <vector>

#include "language/layers/flank.h"

namespace qnmasym::inline language {

/// The `layer` blocks of a problem. Faults are thrown as LocatedError.
class LayerBlocks {
 public:
  explicit LayerBlocks(const Statements& all);

  bool empty() const { return blocks_.empty(); }
  /// The statements that hold in every layer, wherever they stand, with the heads of the layers.
  const Statements& shared() const { return shared_; }
  /// The unknowns, shorthands and equations of one.
  const Statements& statements(const Node& head) const { return blocks_.at(&head).statements; }

  /// Reads the ends of a layer, and returns whether the cursor's piece lies between them.
  bool holds_piece(const Node& head, SyntaxEvaluator& evaluator, PieceCursor& cursor);
  /// Whether a layer that was read reaches a point from above (side 1) or from below.
  bool holds_point(const Node& head, const Point& point, int side, const Valuation& values) const;

 private:
  struct Block {
    Statements statements;
    Point low{}, high{};
  };

  Statements shared_;
  std::map<const Node*, Block> blocks_;
};

}  // namespace qnmasym::inline language
