#include "response/affine_system.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "algebra/function/relations.h"
#include "algebra/linear/linear.h"
#include "algebra/print/notation.h"
#include "support/errors.h"
#include "system/dependence.h"
#include "system/elimination.h"
#include "system/gauge.h"
#include "system/layers.h"
#include "system/sample.h"

namespace qnmasym::inline response {
namespace {

std::string place_text(const Scalar& position, const System& system) {
  return fmt::format("{} = {}", system.variable.name(), Notation()(position));
}

bool vanishes(const Matrix& matrix) { return matrix.map(simplified).is_zero(); }

Matrix as_row(const std::vector<Scalar>& entries) {
  Matrix row(1, static_cast<int>(entries.size()));
  for (int j = 0; j < row.columns(); ++j) row(0, j) = entries[j];
  return row;
}

/// A basis of the (Y, c) below a break, stacked on the (Y, c) above it, that go together.
Matrix pairs_across(const Break& edge, int size) {
  const Match match = as_match(edge, size);
  const Matrix both = side_by_side(match.below, match.above);
  Matrix rows(both.rows() + 1, both.columns());
  rows.set_block(0, 0, both);
  rows(both.rows(), match.below.columns() - 1) = 1;
  rows(both.rows(), both.columns() - 1) = -1;
  return kernel(rows).basis;
}

/// One piece in first order. The source of equation e is the given function -1 - e of the elimination.
class DrivenLayer {
 public:
  DrivenLayer(const DrivenPiece& piece, const std::vector<bool>& has_source, const System& system)
      : piece_(piece), system_(system) {
    std::vector<Combination> equations;
    for (int e = 0; e < std::ssize(piece.equations); ++e) {
      Combination& terms = equations.emplace_back(piece.equations[e].terms);
      if (has_source[e]) terms[{-1 - e, 0}] = 1;
    }
    found_ = eliminate(equations, static_cast<int>(piece.unknowns.size()), system.variable);
    matrix_ = Matrix(size() + 1, size() + 1);
    matrix_.set_block(0, 0, found_.matrix);
    for (int i = 0; i < size(); ++i) matrix_(i, size()) = smooth_part(found_.forcing[i]);
  }

  int size() const { return found_.matrix.rows(); }
  const Matrix& matrix() const { return matrix_; }
  const DrivenPiece& piece() const { return piece_; }

  std::vector<Scalar> row(const Combination& terms, const Scalar& free) const {
    std::vector<Scalar> total(size() + 1);
    total.back() = free;
    for (const auto& [jet, coefficient] : terms) {
      const std::vector<Scalar> own = row(jet);
      for (size_t j = 0; j < total.size(); ++j) total[j] = simplified(total[j] + coefficient * own[j]);
    }
    return total;
  }

  /// None if it names an unknown of another layer.
  std::optional<std::vector<Scalar>> row(const Observable& observable) const {
    Combination terms;
    for (const auto& [jet, coefficient] : observable.terms) {
      const auto unknown = std::ranges::find(piece_.unknowns, jet.first);
      if (unknown == piece_.unknowns.end()) return std::nullopt;
      terms[{static_cast<int>(unknown - piece_.unknowns.begin()), jet.second}] = coefficient;
    }
    return row(terms, 0);
  }

  /// What the sources at a point add to Y, by the coefficients of this piece.
  Matrix kick(const Scalar& position, const DrivenLayer& below, const DrivenLayer& above) const {
    return kick(found_.forcing, found_.matrix, position, below, above);
  }

  void add_smooth_constraints(std::vector<Scalar>& constraints) const {
    for (const Combination& one : found_.constraints) constraints.push_back(smooth_part(one));
  }
  /// A distribution at one point vanishes if all its moments do.
  void add_constraints_at(const Scalar& position, const DrivenLayer& below, const DrivenLayer& above,
                          std::vector<Scalar>& constraints) const {
    for (Combination one : found_.constraints) {
      int highest = 0;
      for (const auto& term : one) {
        highest = std::max(highest, term.first.order);
        for (const Impulse& impulse : source_of(term.first).impulses)
          highest = std::max(highest, term.first.order + impulse.order);
      }
      for (int moment = 0; moment <= highest; ++moment) {
        constraints.push_back(kick({one}, Matrix(1, 1), position, below, above)(0, 0));
        for (auto& term : one) term.second *= Scalar(system_.variable) - position;
      }
    }
  }

 private:
  const Distribution& source_of(Jet jet) const { return piece_.equations.at(-1 - jet.unknown).source; }

  Scalar smooth_part(const Combination& given) const {
    Scalar total;
    for (const auto& [jet, coefficient] : given)
      total += coefficient * derivative_of(source_of(jet).smooth, system_.variable, jet.order);
    return simplified(total);
  }

  std::vector<Scalar> row(Jet jet) const {
    std::vector<Scalar> result(size() + 1);
    if (const auto component = std::ranges::find(found_.components, jet);
        component != found_.components.end()) {
      result[component - found_.components.begin()] = 1;
    } else if (jet.order == 0) {
      std::ranges::copy(found_.eliminated.at(jet.unknown), result.begin());
      result.back() = smooth_part(found_.eliminated_forcing.at(jet.unknown));
    } else {
      const std::vector<Scalar> lower = row(Jet{jet.unknown, jet.order - 1});
      result = row_times(lower, matrix_);
      for (size_t j = 0; j < result.size(); ++j) result[j] += lower[j].derivative(system_.variable);
    }
    return result;
  }

  /// In Y' = M Y + c s', the new unknown Y - c s has the source (M c - c') s, and equals Y where s vanishes.
  Matrix integrated_by_parts(Matrix column, const Matrix& matrix, int times) const {
    for (int k = 0; k < times; ++k)
      column = matrix * column - column.map([&](const Scalar& c) { return c.derivative(system_.variable); });
    return column;
  }

  /// By how much a derivative of a smooth source rises at the point.
  Scalar rise(Jet jet, const Scalar& position, const DrivenLayer& below, const DrivenLayer& above) const {
    if (below.piece_.equations.size() != above.piece_.equations.size()) return 0;
    const Scalar &low = below.source_of(jet).smooth, &high = above.source_of(jet).smooth;
    const auto limit = [&](const Scalar& value, int side) {
      return one_sided(derivative_of(value, system_.variable, jet.order), position, side, system_);
    };
    return low == high ? 0 : simplified(limit(high, 1) - limit(low, -1));
  }

  Matrix kick(const std::vector<Combination>& forcing, const Matrix& matrix, const Scalar& position,
              const DrivenLayer& below, const DrivenLayer& above) const {
    std::map<Jet, Matrix> columns;
    for (int i = 0; i < matrix.rows(); ++i) {
      for (const auto& [jet, coefficient] : forcing[i])
        columns.try_emplace(jet, matrix.rows(), 1).first->second(i, 0) = coefficient;
    }
    Matrix total(matrix.rows(), 1);
    for (const auto& [jet, column] : columns) {
      for (const Impulse& impulse : source_of(jet).impulses) {
        if (compare({"", impulse.position}, {"", position}, {}) != 0) continue;
        const Matrix plain = integrated_by_parts(column, matrix, jet.order) * impulse.factor;
        total = total + integrated_by_parts(plain, matrix, impulse.order);
      }
      for (int j = 0; j < jet.order; ++j) {
        const Scalar step = rise({jet.unknown, j}, position, below, above);
        if (!step.is_zero()) total = total + integrated_by_parts(column, matrix, jet.order - 1 - j) * step;
      }
    }
    if (const std::optional<Matrix> value = regular_value(total, position, system_))
      return value->map(simplified);
    throw InputError(fmt::format("the delta function at {} multiplies a function that is singular there",
                                 place_text(position, system_)));
  }

  const DrivenPiece& piece_;
  const System& system_;
  Elimination found_;
  Matrix matrix_;
};

class AffineBuilder {
 public:
  explicit AffineBuilder(const DrivenSystem& driven) : driven_(driven), file_(driven.system) {
    if (file_.period) throw ComputeError("a driven problem needs two boundaries, and cannot be periodic");
    if (file_.boundaries.size() != 2) throw InputError("a driven problem needs two boundary statements");
    std::vector<bool> has_source;
    for (const DrivenPiece& piece : driven.pieces) {
      has_source.resize(std::max(has_source.size(), piece.equations.size()));
      for (size_t e = 0; e < piece.equations.size(); ++e)
        has_source[e] = has_source[e] || !piece.equations[e].source.is_zero();
    }
    layers_.reserve(driven.pieces.size());
    for (const DrivenPiece& piece : driven.pieces) layers_.emplace_back(piece, has_source, file_);
  }

  AffineSystem build(const std::vector<std::vector<Scalar>>& kicks) const {
    AffineSystem result{System(file_.variable, file_.frequency), {}, {}};
    System& system = result.system;
    system.parameters = file_.parameters;
    system.field = file_.field;
    system.separations = file_.separations;
    system.boundaries = file_.boundaries;
    const int low = compare(end(0), end(1), {}) < 0 ? 0 : 1;
    const DrivenLayer* below = &layer_at(end(low), Approach::from_above);
    system.matrix = below->matrix();
    below->add_smooth_constraints(result.constraints);
    for (const Scalar& position : nodes()) {
      const DrivenLayer& above = layer_at({"", position}, Approach::from_above);
      if (system.layers.pieces.empty()) system.layers.pieces.push_back({system.matrix, {}, {}});
      system.layers.pieces.push_back({above.matrix(), {}, {}});
      Break& edge = system.layers.breaks.emplace_back(Break{position, std::nullopt, ""});
      require_no_steps(position, below->piece(), above.piece());
      edge.match = match_at(position, *below, above);
      if (!edge.match) edge.jump = jump_at(position, *below, above, kicks);
      for (const DrivenLayer* side : std::set{below, &above}) {
        if (!edge.match) side->add_constraints_at(position, *below, above, result.constraints);
      }
      if (&above != below) above.add_smooth_constraints(result.constraints);
      below = &above;
    }
    std::erase_if(result.constraints, [](const Scalar& value) { return value.is_zero(); });
    for (const int side : {0, 1}) pose(side, system.boundaries[side]);
    for (const Observable& observable : driven_.observables)
      result.readings.push_back(reading(observable, system));
    return result;
  }

 private:
  const Point& end(int side) const { return file_.boundaries[side].point; }
  /// 0 between the boundaries, 1 on one, and 2 outside.
  int outwardness(const Point& point) const {
    return std::abs(compare(point, end(0), {}) + compare(point, end(1), {}));
  }
  const DrivenLayer& layer_at(const Point& point, Approach approach) const {
    return layers_[piece_index(file_, point, approach, {})];
  }

  std::vector<Scalar> nodes() const {
    std::vector<Scalar> positions;
    for (const Break& edge : file_.layers.breaks) {
      if (outwardness({"", edge.position}) == 0) positions.push_back(edge.position);
    }
    for (const DrivenPiece& piece : driven_.pieces) {
      for (const DrivenEquation& equation : piece.equations) {
        for (const Impulse& impulse : equation.source.impulses) {
          if (outwardness({"", impulse.position}) != 0) {
            throw InputError(fmt::format("the delta function at {} does not lie between the boundaries",
                                         place_text(impulse.position, file_)));
          }
          positions.push_back(impulse.position);
        }
      }
    }
    const auto order = [](const Scalar& a, const Scalar& b) { return compare({"", a}, {"", b}, {}); };
    std::ranges::stable_sort(positions, [&](const Scalar& a, const Scalar& b) { return order(a, b) < 0; });
    positions.erase(std::unique(positions.begin(), positions.end(),
                                [&](const Scalar& a, const Scalar& b) { return order(a, b) == 0; }),
                    positions.end());
    return positions;
  }

  void require_no_steps(const Scalar& position, const DrivenPiece& below, const DrivenPiece& above) const {
    for (const auto& [place, values] : below.continuous) {
      const auto other = above.continuous.find(place);
      for (size_t k = 0; other != above.continuous.end() && k < std::min(values.size(), other->second.size());
           ++k) {
        const Scalar &low = values[k], &high = other->second[k];
        if (low == high ||
            simplified(one_sided(high, position, 1, file_) - one_sided(low, position, -1, file_)).is_zero())
          continue;
        throw LocatedError(fmt::format("{}: error: this steps at {}; write its derivative out, with delta()",
                                       place, place_text(position, file_)));
      }
    }
  }

  /// The conditions of a match may hold sources, and derivatives that the sources change.
  std::optional<Match> match_at(const Scalar& position, const DrivenLayer& below,
                                const DrivenLayer& above) const {
    std::vector<DrivenMatch> stated = driven_.matches;
    std::erase_if(stated, [&](const DrivenMatch& one) {
      return compare({"", one.position}, {"", position}, {}) != 0;
    });
    if (stated.empty()) return std::nullopt;
    const int count = static_cast<int>(stated.size());
    Match match{Matrix(count, below.size() + 1), Matrix(count, above.size() + 1)};
    for (int i = 0; i < count; ++i) {
      match.below.set_block(i, 0, as_row(below.row(stated[i].terms[0], stated[i].source)));
      match.above.set_block(i, 0, as_row(above.row(stated[i].terms[1], 0)));
    }
    const std::optional<Match>& read = file_.layers.breaks[&below - layers_.data()].match;
    if (read && (read->singular_below || read->singular_above))
      throw ComputeError("a driven problem cannot be matched at a singular point, as at " +
                         place_text(position, file_));
    if (!below.kick(position, below, below).is_zero() || !above.kick(position, above, above).is_zero()) {
      throw InputError(fmt::format(
          "a delta function lies on the match at {}; put its effect into the match, with source()",
          place_text(position, file_)));
    }
    match.below = match.below.map([&](const Scalar& entry) { return one_sided(entry, position, -1, file_); });
    match.above = match.above.map([&](const Scalar& entry) { return one_sided(entry, position, 1, file_); });
    return match;
  }

  std::optional<Matrix> jump_at(const Scalar& position, const DrivenLayer& below, const DrivenLayer& above,
                                const std::vector<std::vector<Scalar>>& kicks) const {
    const int size = above.size();
    const size_t index = &below - layers_.data();
    const Matrix across =
        (&below == &above ? std::nullopt : file_.layers.breaks[index].jump).value_or(Matrix::identity(size));
    Matrix kick = above.kick(position, below, above);
    if (!vanishes(kick - across * below.kick(position, below, above))) {
      throw InputError(fmt::format(
          "the source at {} has two readings, since the equations change there too; move it to one side",
          place_text(position, file_)));
    }
    if (&below != &above && index < kicks.size() && !kicks[index].empty())
      kick = kick + as_row(kicks[index]).transposed();
    Matrix jump = Matrix::identity(size + 1);
    jump.set_block(0, 0, across);
    jump.set_block(0, size, kick);
    return jump == Matrix::identity(size + 1) ? std::nullopt : std::optional(jump);
  }

  void pose(int side, Boundary& boundary) const {
    if (boundary.condition != Condition::linear) return boundary.linear.clear();
    const DrivenLayer& layer = layer_at(end(side), natural_approach(file_, end(side), {}));
    for (LinearCondition& condition : boundary.linear) {
      const DrivenEquation& stated =
          *std::ranges::find(layer.piece().conditions.at(side), condition.text, &DrivenEquation::text);
      condition.row = layer.row(stated.terms, stated.source.smooth);
    }
  }

  Reading reading(const Observable& observable, const System& system) const {
    const auto& [is_amplitude, point, terms, text] = observable;
    if (!real_position(point, {})) throw InputError(fmt::format("the point of {} is not real", text));
    if (outwardness(point) == 2)
      throw InputError(fmt::format("the point of {} does not lie between the boundaries", text));
    Reading result{is_amplitude, point, {}, {}, text};
    for (const int side : {0, 1}) {
      if (compare(point, end(side), {}) == 0) result.boundary = side;
    }
    const std::optional<std::vector<Scalar>> own =
        layer_at(point, natural_approach(file_, point, {})).row(observable);
    const auto edge = std::ranges::find_if(system.layers.breaks, [&](const Break& one) {
      return compare(observable.point, {"", one.position}, {}) == 0;
    });
    if (edge == system.layers.breaks.end()) {
      result.row = own.value();
      return result;
    }
    const auto limit = [&](const std::vector<Scalar>& row, int side) {
      return as_row(row).map(
          [&](const Scalar& entry) { return one_sided(entry, edge->position, side, file_); });
    };
    const std::optional<std::vector<Scalar>> lower = layer_at(point, Approach::from_below).row(observable);
    result.from_below = !own;
    const Matrix row = own ? limit(*own, 1) : limit(lower.value(), -1);
    result.row = row.entries();
    if (own && lower &&
        !vanishes(side_by_side(limit(*lower, -1) * -1, row) * pairs_across(*edge, row.columns())))
      throw InputError(
          fmt::format("{} has two values, since it jumps there; take a point on one side", text));
    return result;
  }

  const DrivenSystem& driven_;
  const System& file_;
  std::vector<DrivenLayer> layers_;
};

}  // namespace

AffineSystem affine_system(const DrivenSystem& driven, const std::vector<std::vector<Scalar>>& kicks) {
  const DivisionLog paused;
  return AffineBuilder(driven).build(kicks);
}

Scalar one_sided(const Scalar& value, const Scalar& position, int side, const System& system) {
  constexpr long nearness = 200;  // bits
  if (const std::optional<Matrix> regular = regular_value(Matrix::identity(1, value), position, system))
    return (*regular)(0, 0);
  const Precision precision(4 * nearness);
  Valuation values = generic_values(system);
  values.place(system.variable, values(position) + ldexp(Ball(static_cast<double>(side)), -nearness));
  if (const Ball beside = values(value);
      beside.is_finite() && beside.size() < wide::ldexp(Wide(1), -nearness / 8))
    return 0;
  throw InputError(fmt::format("the value of {} is needed at {}, where it is singular", Notation()(value),
                               place_text(position, system)));
}

Scalar derivative_of(Scalar value, Symbol variable, int order) {
  for (int k = 0; k < order; ++k) value = value.derivative(variable);
  return value;
}

std::vector<Matrix> matrices_of(const System& system) {
  if (system.layers.pieces.empty()) return {system.matrix};
  std::vector<Matrix> matrices;
  matrices.reserve(system.layers.pieces.size());
  for (const Piece& piece : system.layers.pieces) matrices.push_back(piece.matrix);
  return matrices;
}

}  // namespace qnmasym::inline response
