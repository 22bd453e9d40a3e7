#pragma once

#include <vector>

#include "language/layers/flank.h"

namespace qnmasym::inline language {

/// A `jump` or a `match`.
struct StatedJunction {
  const Node* statement;
  Scalar position;
};

/// Joins the pieces that a cursor has walked through. Faults are thrown as LocatedError.
class Layering {
 public:
  /// `shared` has the names outside the layers, and `file` the parameters.
  Layering(System& system, const System& file, SyntaxEvaluator& evaluator, PieceCursor& cursor,
           const Scope& shared)
      : system_(system), file_(file), evaluator_(evaluator), cursor_(cursor), shared_(shared) {}

  /// Gives the system its layers, with the junction at each break and at the end of a periodic cell. The
  /// `breaks` lie between the readings. It changes the evaluator's scope.
  void join(const std::vector<PieceReading>& readings, std::vector<Break> breaks,
            const std::vector<StatedJunction>& stated);

 private:
  /// The sign of a boundary less a position.
  int side_of(const Boundary& boundary, const Scalar& position);
  Flank flank(const Scalar& position, int side) const;
  void state(const Node& statement, const Flanks& flanks, Break& edge);
  void derive(const Flanks& flanks, Break& edge);
  void join_inside(Break& edge, const Node* statement);
  void close_cell(const Node* statement);

  System& system_;
  const System& file_;
  SyntaxEvaluator& evaluator_;
  PieceCursor& cursor_;
  const Scope& shared_;
  const std::vector<PieceReading>* readings_ = nullptr;
};

/// Adds notes that say what is imposed at each break.
void note_continuity(System& system);

}  // namespace qnmasym::inline language
