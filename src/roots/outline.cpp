#include "roots/outline.h"

namespace qnmasym::inline roots {

std::vector<const Outline::Side*> Outline::sides_for(const Rectangle& other,
                                                     const std::vector<Edge>& edges) const {
  constexpr double most_change = 0.2;  // of a length or a direction; beyond it few slopes would serve
  const auto is_like = [](Complex now, Complex before) {
    return std::abs(now - before) <= most_change * std::abs(before);
  };
  std::vector<const Side*> found(edges.size());
  if (edges.size() != sides.size() || !overlap(box, other)) return found;
  for (size_t k = 0; k < edges.size(); ++k) {
    const Edge &now = edges[k], &before = sides[k].edge;
    if (now.sheet == before.sheet &&
        is_like(now.direction * (now.to - now.from), before.direction * (before.to - before.from)))
      found[k] = &sides[k];
  }
  return found;
}

}  // namespace qnmasym::inline roots
