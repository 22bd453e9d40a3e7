#pragma once

#include <functional>

#include "language/layers/layer_blocks.h"
#include "language/layers/layering.h"
#include "language/semantics/body.h"
#include "language/semantics/conditions.h"
#include "language/semantics/outline.h"

namespace qnmasym::inline language {

/// Reads the equations, points and boundaries of a file or of a block in it, piece by piece.
class ProblemReader {
 public:
  /// `file` holds the parameters. `declare` carries out `parameter` and `separation`, which belong to it.
  ProblemReader(SyntaxEvaluator& evaluator, System& system, const System& file,
                std::function<void(const Node&)> declare)
      : evaluator_(evaluator), system_(system), file_(file), declare_(std::move(declare)), cursor_(file) {}

  /// Leaves the names of the last piece in scope, but for those of a `layer`.
  void read(const Statements& statements, const Place& start, bool is_block);
  /// Then the reports among the statements, and the expressions of options, by their names.
  void read_reports(const Statements& statements,
                    const std::vector<std::pair<std::string, const Node*>>& requested);

 private:
  /// Nothing if the piece lies in none of the layers.
  std::optional<PieceReading> read_piece(const Place& start, bool is_block);
  /// Those of each boundary, unless it lies in another layer.
  std::vector<StatedConditions> read_conditions(const PieceReading& reading);
  /// Keeps the pieces that lie in layers, and returns the breaks between them.
  std::vector<Break> keep_pieces(std::vector<std::optional<PieceReading>> all);
  bool enter_layer(const Node& operand, const Point& point, int side);
  void add_driven_piece(const PieceReading& reading);
  void execute(const Node& statement, Body& body);
  void require_nonzero(const Node& node);
  void declare_shorthand(const Node& statement, Body& body);
  void declare_point(const Node& statement);
  Point own_point(const Node& node);
  void add_boundary(const Node& statement);
  void add_period(const Node& statement);
  void add_junction(const Node& statement);
  void pose_conditions();

  SyntaxEvaluator& evaluator_;
  System& system_;
  const System& file_;
  std::function<void(const Node&)> declare_;
  PieceCursor cursor_;
  LayerBlocks layers_{{}};
  const Node* layer_ = nullptr;  // that holds the piece being read
  Statements equations_;         // of that piece
  Scope shared_;                 // the names outside the layers
  std::vector<PieceReading> readings_;
  std::vector<StatedJunction> junctions_;
  std::vector<const Node*> boundary_statements_;
};

}  // namespace qnmasym::inline language
