#pragma once

#include <vector>

#include "roots/domain.h"

namespace qnmasym::inline roots {

/// A contour on which a count was met, for the count of a like function on a like contour.
struct Outline {
  /// A sample without its value.
  struct Node {
    double share;         // of the way along the edge
    Complex step, slope;  // of log f less the known factors
    long loss;
  };
  struct Side {
    Edge edge;
    std::vector<Node> nodes;
  };

  Rectangle box;
  std::vector<Side> sides;

  /// For each edge of another box, the side that it has deformed from, or null.
  std::vector<const Side*> sides_for(const Rectangle& other, const std::vector<Edge>& edges) const;
};

}  // namespace qnmasym::inline roots
