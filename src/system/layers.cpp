#include "system/layers.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "algebra/print/notation.h"
#include "system/sample.h"

namespace qnmasym::inline system {

int compare(const Point& a, const Point& b, const Valuation& values) {
  if (a.position && b.position) return real_sign(*a.position - *b.position, values);
  const auto end = [](const Point& point) { return point.position ? 0 : point.negative ? -1 : 1; };
  return std::clamp(end(a) - end(b), -1, 1);
}

int real_sign(const Scalar& value, const Valuation& values) {
  constexpr long bits = 20;  // any number of correct bits gives the sign
  if (value.is_rational()) return value.rational().sign();
  const double real = values.accurate(value, bits).to_complex().real();
  return static_cast<int>(real > 0) - static_cast<int>(real < 0);
}

int piece_index(const System& system, const Point& point, Approach approach, const Valuation& values) {
  return static_cast<int>(std::ranges::count_if(system.layers.breaks, [&](const Break& edge) {
    const int side = compare(point, {"", edge.position, false}, values);
    return side > 0 || (side == 0 && approach == Approach::from_above);
  }));
}

System piece(System system, int index) {
  if (system.layers.pieces.empty()) return system;
  Piece& chosen = system.layers.pieces.at(index);
  system.matrix = std::move(chosen.matrix);
  system.eliminated = std::move(chosen.eliminated);
  system.written = {};
  system.tortoise = std::move(chosen.tortoise);
  system.layers = {};
  return system;
}

System piece_at(const System& system, const Point& point, Approach approach) {
  return piece(system, piece_index(system, point, approach, sample_values(system)));
}

Approach natural_approach(const System& system, const Point& point, const Valuation& values) {
  if (system.boundaries.size() != 2) return Approach::from_above;
  const int sum =
      compare(point, system.boundaries[0].point, values) + compare(point, system.boundaries[1].point, values);
  return sum == 1 ? Approach::from_below : Approach::from_above;  // 1: on one boundary, above the other
}

void select_piece(System& system) {
  if (system.layers.pieces.empty()) return;
  const Point point = system.at.value_or(Point());
  Layers layers = system.layers;
  system = piece_at(system, point, natural_approach(system, point, sample_values(system)));
  system.layers = std::move(layers);
}

std::vector<std::string> continuous_components(const System& system, const Break& edge) {
  const int size = system.size();
  const Matrix identity = Matrix::identity(size);
  std::vector<std::string> names;
  for (int k = 0; k < size; ++k) {
    if (!edge.jump || edge.jump->block(k, 0, 1, size) == identity.block(k, 0, 1, size))
      names.push_back(system.unknowns[k]);
  }
  return names;
}

std::string continuity_text(const System& system, const Break& edge) {
  const std::vector<std::string> names = continuous_components(system, edge);
  return fmt::format("continuous across {} = {}: {}", system.variable.name(), Notation()(edge.position),
                     names.empty() ? "no component of Y" : fmt::to_string(fmt::join(names, ", ")));
}

bool layers_hold_at(const System& system, const Valuation& values) {
  return std::ranges::all_of(system.layers.orderings, [&](const Ordering& ordering) {
    return real_sign(ordering.difference, values) == ordering.sign;
  });
}

}  // namespace qnmasym::inline system
