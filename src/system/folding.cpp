#include "system/folding.h"

#include <algorithm>

#include "algebra/function/elementary.h"
#include "algebra/linear/linear.h"
#include "support/errors.h"
#include "system/dependence.h"
#include "system/gauge.h"
#include "system/layers.h"
#include "system/sample.h"

namespace qnmasym::inline system {

namespace {

Matrix block_diagonal(const Matrix& a, const Matrix& b) {
  Matrix both(a.rows() + b.rows(), a.columns() + b.columns());
  both.set_block(0, 0, a);
  both.set_block(a.rows(), a.columns(), b);
  return both;
}

Matrix mirror_signs(const System& piece) {
  Matrix signs = Matrix::identity(piece.size());
  for (int k = 0; k < piece.size(); ++k) signs(k, k) = piece.derivative_orders[k] % 2 == 0 ? 1 : -1;
  return signs;
}

class Folding {
 public:
  Folding(const System& cell, Valuation values)
      : cell_(cell),
        values_(std::move(values)),
        low_(cell.boundaries[0].point.position.value_or(0)),
        high_(cell.boundaries[1].point.position.value_or(0)),
        middle_((low_ + high_) / 2),
        orderings_(cell.layers.orderings) {}

  System system() {
    System result = opened(cell_);
    Layers& layers = result.layers = {};
    layers.pieces.push_back(piece_above(low_));
    for (const Scalar& position : folded_breaks()) {
      layers.breaks.push_back(break_at(position));
      layers.pieces.push_back(piece_above(position));
    }
    layers.orderings = orderings_;
    Piece first = layers.pieces[0];
    std::tie(result.matrix, result.unknowns, result.derivative_orders) =
        std::tie(first.matrix, first.unknowns, first.derivative_orders);
    if (layers.breaks.empty()) layers.pieces.clear();
    result.eliminated.clear();
    result.tortoise.reset();
    result.written = {};
    result.at.reset();

    const System start = beside(low_, Approach::from_above), end = beside(high_, Approach::from_below);
    if (!regular_value(start.matrix, low_, cell_) || !regular_value(end.matrix, high_, cell_))
      throw LocatedError(cell_.boundaries[0].place +
                         ": error: the equations are singular at an end of the cell");
    const Period period = cell_.period.value_or(Period());
    impose(result.boundaries[0], Matrix::identity(start.size(), -period.factor),
           period.jump.value_or(Matrix::identity(end.size())) * mirror_signs(end));
    const Match fold = junction_at(middle_);
    result.boundaries[1].point = {"", middle_};
    impose(result.boundaries[1], fold.below,
           fold.above * mirror_signs(beside(middle_, Approach::from_above)));
    return result;
  }

  Operand operand(Operand one) {
    if (!one.point.position) return one;
    const Scalar position = *one.point.position;
    const bool from_below = one.from_below || sign_of(position - high_) == 0;
    const auto size_opposite = [&] {
      return beside(mirrored(position), from_below ? Approach::from_above : Approach::from_below).size();
    };
    if (const int side = sign_of(position - middle_); side < 0 || (side == 0 && from_below)) {
      one.row.resize(one.row.size() + size_opposite());
      return one;
    }
    one.row = row_times(
        one.row, mirror_signs(beside(position, from_below ? Approach::from_below : Approach::from_above)));
    for (Scalar& entry : one.row) entry = in_mirror(entry);
    one.row.insert(one.row.begin(), size_opposite(), Scalar());
    one.point = {"", mirrored(position)};
    one.from_below = !from_below;
    return one;
  }

 private:
  Scalar mirrored(const Scalar& position) const { return low_ + high_ - position; }
  Scalar in_mirror(const Scalar& value) const {
    return composed(value, cell_.variable, mirrored(Scalar(cell_.variable)));
  }

  /// Other values of the parameters may change it, so it joins the orderings.
  int sign_of(const Scalar& difference) {
    const int sign = real_sign(difference, values_);
    if (difference.symbols() != 0) orderings_.push_back({difference, sign});
    return sign;
  }

  System beside(const Scalar& position, Approach approach) const {
    return piece(cell_, piece_index(cell_, {"", position}, approach, values_));
  }

  /// Ascending, and strictly inside the first half.
  std::vector<Scalar> folded_breaks() {
    std::vector<Scalar> positions;
    for (const Break& edge : cell_.layers.breaks) {
      const int side = sign_of(edge.position - middle_);
      const Scalar position = side < 0 ? edge.position : mirrored(edge.position);
      if (side == 0 || sign_of(position - low_) <= 0) continue;
      const auto next = std::ranges::find_if(
          positions, [&](const Scalar& other) { return sign_of(other - position) >= 0; });
      if (next == positions.end() || sign_of(*next - position) != 0) positions.insert(next, position);
    }
    return positions;
  }

  Piece piece_above(const Scalar& position) const {
    const System own = beside(position, Approach::from_above),
                 image = beside(mirrored(position), Approach::from_below);
    const Matrix signs = mirror_signs(image),
                 reflected = image.matrix.map([&](const Scalar&entry) { return -in_mirror(entry); });
    Piece both{
        block_diagonal(own.matrix, signs * reflected * signs), {}, {}, own.unknowns, own.derivative_orders};
    for (const std::string& name : image.unknowns) both.unknowns.push_back(mirrored_name(name));
    std::ranges::copy(image.derivative_orders, std::back_inserter(both.derivative_orders));
    return both;
  }

  /// One across which nothing changes, if the cell has none there.
  Break own_break(const Scalar& position) const {
    const auto found = std::ranges::find_if(cell_.layers.breaks, [&](const Break& edge) {
      return real_sign(edge.position - position, values_) == 0;
    });
    return found != cell_.layers.breaks.end() ? *found
                                              : Break{position, std::nullopt, cell_.boundaries[0].place};
  }

  Match junction_at(const Scalar& position) const {
    const Break edge = own_break(position);
    Match match = as_match(edge, beside(position, Approach::from_below).size());
    if (match.singular_below || match.singular_above)
      throw LocatedError(edge.place +
                         ": error: in a periodic cell, the equations cannot be singular at a match");
    return match;
  }

  Break break_at(const Scalar& position) const {
    const Scalar image = mirrored(position);
    const Break own = own_break(position), other = own_break(image);
    Break edge{position, std::nullopt, own.is_continuous() ? other.place : own.place};
    if (own.is_continuous() && other.is_continuous()) return edge;
    const Match first = junction_at(position), second = junction_at(image);
    const Match both{
        block_diagonal(first.below, second.above * mirror_signs(beside(image, Approach::from_above))),
        block_diagonal(first.above, second.below * mirror_signs(beside(image, Approach::from_below)))};
    if (own.match || other.match) {
      edge.match = both;
    } else {
      edge.jump = inverse(both.above) * both.below * -1;
    }
    return edge;
  }

  static void impose(Boundary& boundary, const Matrix& on_own, const Matrix& on_image) {
    const Matrix rows = side_by_side(on_own, on_image);
    boundary.condition = Condition::linear;
    for (int i = 0; i < rows.rows(); ++i)
      boundary.linear.push_back({rows.block(i, 0, 1, rows.columns()).entries(), "periodic"});
  }

  const System& cell_;
  Valuation values_;
  Scalar low_, high_, middle_;
  std::vector<Ordering> orderings_;
};

}  // namespace

System folded(const System& system) {
  const DivisionLog paused;
  return Folding(system, sample_values(system)).system();
}

Operand folded(Operand operand, const System& system, const Valuation& values) {
  const DivisionLog paused;
  return Folding(system, values).operand(std::move(operand));
}

}  // namespace qnmasym::inline system
