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
    if (!old_.layers.breaks.empty()) move_layers();
    return std::move(result_);
  }

 private:
  void change_piece(int index) {
    const int size = old_.size();
    std::vector<std::vector<Scalar>> components;
    for (int k = 0; k < size && !old_.layers.breaks.empty(); ++k)
      components.push_back(Matrix::identity(size).block(k, 0, 1, size).entries());
    std::vector<std::vector<Scalar>*> rows;
    rows.reserve(components.size());
    for (std::vector<Scalar>& row : components) rows.push_back(&row);
    for (size_t k = 0; k < homes_.size(); ++k) {
      if (homes_[k] != index) continue;
      for (LinearCondition& condition : conditions_[k]) rows.push_back(&condition.row);
    }
    System plain = piece(old_, index);
    plain.field = result_.field;
    for (const std::vector<Scalar>* row : rows) plain.eliminated.push_back({"", *row});
    for (const Break& edge : old_.layers.breaks) plain.points.push_back({"", edge.position, false});
    change_(plain);
    for (size_t k = rows.size(); k-- > 0; plain.eliminated.pop_back()) *rows[k] = plain.eliminated.back().row;
    old_in_new_ = Matrix(size, size);
    for (int i = 0; i < std::ssize(components); ++i) {
      for (int j = 0; j < size; ++j) old_in_new_(i, j) = components[i][j];
    }
    pieces_.push_back({plain.matrix, plain.eliminated, plain.tortoise});
    result_ = std::move(plain);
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
    const bool reversed = !same_variable && direction(result_) != direction(old_);
    for (size_t k = 0; k < breaks.size(); ++k) {
      breaks[k].position = moved[k].position.value_or(0);
      const std::optional<Matrix> there = regular_value(old_in_new_, breaks[k].position, result_);
      if (!there || kernel(*there).dimension() > 0)
        throw InputError("the change is singular at a break point");
      if (std::optional<Matrix>& jump = breaks[k].jump)
        jump = inverse(*there) * (reversed ? inverse(*jump) : *jump) * *there;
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
  Matrix old_in_new_;  // the old Y is this times the new one, in every piece
};

}  // namespace

void change_unknowns_of_problem(System& system, const Matrix& gauge, const std::vector<std::string>& names) {
  system = ProblemChange(system, [&](System& plain) { apply_gauge(plain, gauge, names); }).run();
}

void change_variable_of_problem(System& system, const VariableChange& change) {
  system = ProblemChange(system, [&](System& plain) { change_variable(plain, change); }).run();
}

}  // namespace qnmasym::inline system
