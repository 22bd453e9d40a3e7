#include "formal/layered_points.h"

#include <algorithm>

#include "system/layers.h"
#include "system/sample.h"

namespace qnmasym::inline formal {
namespace {

/// A point that stands for each root of a polynomial counts if any of them does.
bool lies_in(const SingularPoint& found, int index, const System& system) {
  return std::ranges::any_of(
      sample_values(system).conjugates(system.field, found.field), [&](const Valuation& values) {
        return piece_index(system, found.point, Approach::from_below, values) == index ||
               piece_index(system, found.point, Approach::from_above, values) == index;
      });
}

}  // namespace

std::vector<SingularPoint> singular_points_by_piece(const System& system) {
  if (system.layers.pieces.empty()) return singular_points(system);
  const bool reaches_minus_infinity =
      system.boundaries.empty() ||
      std::ranges::any_of(system.boundaries, [](const Boundary& end) { return end.point.negative; });
  std::vector<SingularPoint> all;
  for (int k = 0; k < std::ssize(system.layers.pieces); ++k) {
    for (SingularPoint& found : singular_points(piece(system, k))) {
      if (!found.point.position && k == 0 && reaches_minus_infinity) found.point = {"", std::nullopt, true};
      if (lies_in(found, k, system)) all.push_back(std::move(found));
    }
  }
  return all;
}

}  // namespace qnmasym::inline formal
