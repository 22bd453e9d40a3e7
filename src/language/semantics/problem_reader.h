#pragma once

#include <functional>

#include "language/semantics/body.h"
#include "language/semantics/conditions.h"
#include "language/semantics/layering.h"
#include "language/semantics/outline.h"

namespace qnmasym::inline language {

/// Reads the equations, points and boundaries of a file or of a block in it, piece by piece.
class ProblemReader {
 public:
  /// `file` holds the parameters. `declare` carries out `parameter` and `separation`, which belong to it.
  ProblemReader(SyntaxEvaluator& evaluator, System& system, const System& file,
                std::function<void(const Node&)> declare)
      : evaluator_(evaluator), system_(system), file_(file), declare_(std::move(declare)), cursor_(file) {}

  /// Leaves the names of the last piece in scope.
  void read(const Statements& statements, const Place& start, bool is_block);
  /// Then the reports among the statements, and the expressions of options, by their names.
  void read_reports(const Statements& statements,
                    const std::vector<std::pair<std::string, const Node*>>& requested);

 private:
  void read_piece(const Statements& statements, const Place& start, bool is_block);
  void execute(const Node& statement, Body& body);
  void declare_shorthand(const Node& statement, Body& body);
  void declare_point(const Node& statement);
  Point own_point(const Node& node);
  void add_boundary(const Node& statement);
  void add_jump(const Node& statement);
  void pose_conditions();

  SyntaxEvaluator& evaluator_;
  System& system_;
  const System& file_;
  std::function<void(const Node&)> declare_;
  PieceCursor cursor_;
  std::vector<Piece> pieces_;
  std::vector<std::string> unknown_names_;
  std::vector<StatedJump> jumps_;
  std::vector<const Node*> boundary_statements_;
  std::vector<std::vector<StatedConditions>> conditions_;  // by piece and by boundary
};

}  // namespace qnmasym::inline language
