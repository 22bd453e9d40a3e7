#pragma once

#include <vector>

#include "language/semantics/piece_cursor.h"

namespace qnmasym::inline language {

/// A `jump` statement, with the value that its matrix has in each piece.
struct StatedJump {
  const Node* statement;
  Scalar position;
  std::vector<Matrix> by_piece;
};

/// Gives a system the layers that the cursor has walked through. Throws a LocatedError.
void join_pieces(System& system, std::vector<Piece> pieces, const std::vector<StatedJump>& jumps,
                 PieceCursor& cursor);

/// Adds notes that say what is imposed at each break.
void note_continuity(System& system, bool differentiated_pieces);

}  // namespace qnmasym::inline language
