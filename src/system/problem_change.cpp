#include "system/problem_change.h"

#include <algorithm>
#include <functional>

#include "algebra/linear/linear.h"
#include "support/errors.h"
#include "system/dependence.h"
#include "system/gauge.h"
#include "system/layers.h"
#include "system/sample.h"

namespace qnmasym::inline system {
namespace {

using Change = std::function<void(System&)>;

/// A change rewrites eliminated unknowns and points, so other rows and the breaks pass through it as such.
class ProblemChange {
 public:
  ProblemChange(const System& old, Change change) : old_(old), change_(std::move(change)), result_(old) {
    const Valuation values = sample_values(old);
    for (const Boundary& boundary : old.boundaries) {
      homes_.push_back(
          piece_index(old, boundary.point, natural_approach(old, boundary.point, values), values));
      conditions_.push_back(boundary.linear);
    }
  }

  System run() {
    for (int k = 0; k <= std::ssize(old_.layers.breaks); ++k) change_piece(k);
    for (size_t k = 0; k < result_.boundaries.size(); ++k) result_.boundaries[k].linear = conditions_[k];
    if (result_.boundaries.empty()) result_.period.reset();
    if (result_.period) move_period(*result_.period);
    if (!old_.layers.breaks.empty()) move_layers();
    return std::move(result_);
  }

 private:
  void change_piece(int index) {
    System plain = piece(old_, index);
    const int size = plain.size();
    std::vector<std::vector<Scalar>> components;
    for (int k = 0; k < size && (old_.period || !old_.layers.breaks.empty()); ++k)
      components.push_back(Matrix::identity(size).block(k, 0, 1, size).entries());
    std::vector<std::vector<Scalar>*> rows;
    rows.reserve(components.size());
    for (std::vector<Scalar>& row : components) rows.push_back(&row);
    for (size_t k = 0; k < homes_.size(); ++k) {
      if (homes_[k] != index) continue;
      for (LinearCondition& condition : conditions_[k]) rows.push_back(&condition.row);
    }
    plain.field = result_.field;
    for (const std::vector<Scalar>* row : rows) plain.eliminated.push_back({"", *row});
    for (const Break& edge : old_.layers.breaks) plain.points.push_back({"", edge.position, false});
    change_(plain);
    for (size_t k = rows.size(); k-- > 0; plain.eliminated.pop_back()) *rows[k] = plain.eliminated.back().row;
    Matrix& old_in_new = old_in_new_.emplace_back(size, size);
    for (int i = 0; i < std::ssize(components); ++i) {
      for (int j = 0; j < size; ++j) old_in_new(i, j) = components[i][j];
    }
    Piece& changed = pieces_.emplace_back(Piece{plain.matrix, plain.eliminated, plain.tortoise});
    if (!old_.layers.pieces.empty() && !old_.layers.pieces[index].unknowns.empty())
      std::tie(changed.unknowns, changed.derivative_orders) =
          std::tie(plain.unknowns, plain.derivative_orders);
    result_ = std::move(plain);
  }

  /// The old Y of a piece is this times the new one, at a position of the new variable.
  Matrix old_in_new_at(size_t index, const Scalar& position) const {
    const std::optional<Matrix> there = regular_value(old_in_new_[index], position, result_);
    if (!there || kernel(*there).dimension() > 0) throw InputError("the change is singular at a break point");
    return *there;
  }

  void move_period(Period& period) {
    std::vector<Boundary>& ends = result_.boundaries;
    if (!ends[0].point.position || !ends[1].point.position)
      throw InputError("a periodic cell must stay finite");
    const Matrix start = old_in_new_at(homes_[0], *ends[0].point.position),
                 end = old_in_new_at(homes_[1], *ends[1].point.position);
    Matrix jump = inverse(start) * period.jump.value_or(Matrix::identity(end.rows())) * end;
    if (compare(ends[0].point, ends[1].point, sample_values(result_)) > 0) {
      std::swap(ends[0], ends[1]);
      is_cell_reversed_ = true;
      std::tie(jump, period.factor) = std::pair(inverse(jump), period.factor.inverse());
    }
    period.jump = jump == Matrix::identity(jump.rows()) ? std::nullopt : std::optional(jump);
  }

  void move_junction(Break& edge, size_t index, bool reversed) const {
    const Matrix below = old_in_new_at(index, edge.position), above = old_in_new_at(index + 1, edge.position);
    if (std::optional<Match>& match = edge.match) {
      if (match->singular_below || match->singular_above)
        throw InputError("a match at which the equations are singular follows no change");
      match = reversed ? Match{match->above * above, match->below * below}
                       : Match{match->below * below, match->above * above};
      return;
    }
    if (!edge.jump && below == above) return;
    const Matrix jump = inverse(above) * edge.jump.value_or(Matrix::identity(below.rows())) * below;
    edge.jump = reversed ? inverse(jump) : jump;
  }

  bool is_inside(const Point& point, const Valuation& values) const {
    const std::vector<Boundary>& ends = result_.boundaries;
    return point.position && ends.size() == 2 &&
           compare(point, ends[0].point, values) * compare(point, ends[1].point, values) <= 0;
  }

  void move_layers() {
    const Valuation values = sample_values(result_);
    std::vector<Break> breaks = old_.layers.breaks;
    const auto first = std::ranges::find(result_.points, "", &Point::name);
    const std::vector<Point> moved(first, result_.points.end());
    result_.points.erase(first, result_.points.end());
    const bool same_variable = result_.variable == old_.variable;
    if (moved.size() != breaks.size() ||
        (!same_variable &&
         !std::ranges::all_of(moved, [&](const Point& point) { return is_inside(point, values); }))) {
      throw InputError(
          "with layers, the change must map the interval between two boundaries one to one, and all break "
          "points into it");
    }
    const auto direction = [&](const System& system) {
      return compare(system.boundaries[0].point, system.boundaries[1].point, values);
    };
    const bool reversed = !same_variable && (is_cell_reversed_ || direction(result_) != direction(old_));
    for (size_t k = 0; k < breaks.size(); ++k) {
      breaks[k].position = moved[k].position.value_or(0);
      move_junction(breaks[k], k, reversed);
    }
    if (reversed) {
      std::ranges::reverse(breaks);
      std::ranges::reverse(pieces_);
    }
    result_.layers = {std::move(breaks), std::move(pieces_), old_.layers.orderings};
  }

  const System& old_;
  Change change_;
  System result_;
  std::vector<int> homes_;  // the piece next to each boundary
  std::vector<std::vector<LinearCondition>> conditions_;
  std::vector<Piece> pieces_;
  bool is_cell_reversed_ = false;
  std::vector<Matrix> old_in_new_;  // by piece: the old Y is this times the new one
};

void note_regular(System& system) {
  if (std::ranges::count(system.boundaries, Condition::regular, &Boundary::condition) > 0)
    system.notes.emplace_back(
        "'regular' now speaks of the new unknowns and the new variable; check what it keeps with info");
}

}  // namespace

void change_unknowns_of_problem(System& system, const Matrix& gauge, const std::vector<std::string>& names) {
  system = ProblemChange(system, [&](System& plain) { apply_gauge(plain, gauge, names); }).run();
  note_regular(system);
}

void change_variable_of_problem(System& system, const VariableChange& change) {
  system = ProblemChange(system, [&](System& plain) { change_variable(plain, change); }).run();
  note_regular(system);
}

}  // namespace qnmasym::inline system
