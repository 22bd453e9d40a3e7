#include "language/semantics/layering.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "algebra/linear/linear.h"
#include "algebra/print/notation.h"
#include "system/dependence.h"
#include "system/layers.h"

namespace qnmasym::inline language {
namespace {

/// After a matrix, a shorthand that is zero in some pieces passes there for a combination of the unknowns.
void keep_common_eliminated(std::vector<Piece>& pieces) {
  std::map<std::string, size_t> counts;
  for (const Piece& piece : pieces) {
    for (const Eliminated& unknown : piece.eliminated) ++counts[unknown.name];
  }
  for (Piece& piece : pieces)
    std::erase_if(piece.eliminated,
                  [&](const Eliminated& unknown) { return counts[unknown.name] < pieces.size(); });
}

Matrix jump_matrix(const StatedJump& jump, size_t below, const System& system) {
  const Node& rows = (*jump.statement)[1];
  if (const int size = jump.by_piece[below].rows(); size != system.size()) {
    rows.place.fail(fmt::format("the jump is {0} by {0}, but Y = ({1}) has size {2}", size,
                                fmt::join(system.unknowns, ", "), system.size()));
  }
  const auto at_break = [&](size_t piece) {
    const std::optional<Matrix> value = regular_value(jump.by_piece[piece], jump.position, system);
    if (!value) rows.place.fail("the jump has a pole or a branch point at its own point");
    return *value;
  };
  Matrix matrix = at_break(below);
  if (matrix != at_break(below + 1))
    rows.place.fail("an if() gives the jump two values at its point; write the formula of one side");
  if (kernel(matrix).dimension() > 0) rows.place.fail("the jump is singular: its determinant is zero");
  return matrix;
}

void place_jump(const StatedJump& jump, System& system, PieceCursor& cursor) {
  std::vector<Break>& breaks = system.layers.breaks;
  const Place& place = jump.statement->place;
  const auto edge = std::ranges::find_if(
      breaks, [&](const Break& other) { return cursor.compare(other.position, jump.position) == 0; });
  if (edge == breaks.end()) place.fail("this point is too close to another break point to put them in order");
  if (edge->jump) place.fail("there is a jump at this point already; write the product of the two");
  edge->jump = located(*jump.statement, [&] { return jump_matrix(jump, edge - breaks.begin(), system); });
  edge->place = place.str();
}

/// Comparing each break with the boundaries also puts their order among the orderings.
void locate_breaks(System& system, PieceCursor& cursor) {
  for (const Break& edge : system.layers.breaks) {
    int sides = 0;
    for (const Boundary& boundary : system.boundaries) {
      const Point& point = boundary.point;
      const int side = point.position   ? cursor.compare(*point.position, edge.position)
                       : point.negative ? -1
                                        : 1;
      if (side == 0 && edge.jump)
        throw LocatedError(edge.place +
                           ": error: a jump cannot lie on a boundary; put it into a 'where' condition");
      sides += side;
    }
    if (edge.jump && std::abs(sides) == 2)
      system.notes.push_back(
          fmt::format("the jump at {} lies outside the boundaries, and has no effect on the modes",
                      Notation()(edge.position)));
  }
}

}  // namespace

void join_pieces(System& system, std::vector<Piece> pieces, const std::vector<StatedJump>& jumps,
                 PieceCursor& cursor) {
  keep_common_eliminated(pieces);
  system.layers = {cursor.breaks(), std::move(pieces), {}};
  for (const StatedJump& jump : jumps) place_jump(jump, system, cursor);
  locate_breaks(system, cursor);
  system.layers.orderings = cursor.orderings();
}

void note_continuity(System& system, bool differentiated_pieces) {
  for (const Break& edge : system.layers.breaks) system.notes.push_back(continuity_text(system, edge));
  if (differentiated_pieces)
    system.notes.emplace_back(
        "an if() is differentiated piece by piece; where its value jumps, a delta function needs a 'jump'");
}

}  // namespace qnmasym::inline language
