#include "response/medium.h"

#include <fmt/format.h>

#include <algorithm>

#include "modes/tables.h"
#include "support/errors.h"
#include "system/dependence.h"
#include "system/layers.h"
#include "system/sample.h"

namespace qnmasym::inline response {
namespace {

Matrix rows_of(const std::vector<std::vector<Scalar>>& rows) {
  Matrix matrix(static_cast<int>(rows.size()), static_cast<int>(rows[0].size()));
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < matrix.columns(); ++j) matrix(i, j) = rows[i][j];
  }
  return matrix;
}

/// Its last column, but for the last row.
Matrix source_of(const Matrix& matrix) { return matrix.block(0, matrix.columns() - 1, matrix.rows() - 1, 1); }

/// With the breaks that the free problem has, and those that the sources call for.
System with_all_breaks(System system, const FreeProblem& free) {
  Placement placement = Features(system, {}).placement(false);
  for (const Break& edge : free.numeric().system().layers.breaks) {
    const Point point{"", edge.position};
    const auto is_there = [&](const Break& own) { return compare({"", own.position}, point, {}) == 0; };
    if (edge.position.is_rational() && std::ranges::none_of(system.layers.breaks, is_there) &&
        compare(point, system.boundaries[0].point, {}) * compare(point, system.boundaries[1].point, {}) < 0)
      placement.breaks.push_back(edge.position.rational());
  }
  return split_at_table_breaks(placed(std::move(system), placement));
}

/// A point between two others that is unlikely to be special.
Rational middle_of(const Point& low, const Point& high, const Layout& layout) {
  constexpr double share = 0.5137, margin = 0.05;
  const double a = real_position(low, {}).value_or(0), b = real_position(high, {}).value_or(0);
  const double room = margin * std::min(b - a, layout.length);
  if (a + room < layout.match && layout.match < b - room) return Rational::from_double(layout.match);
  if (!std::isfinite(b - a))
    return Rational::from_double(std::isfinite(a) ? a + share * layout.length : b - share * layout.length);
  const Valuation values;
  const Rational start = values.accurate(low.position.value_or(0), 256).real();
  const double length =
      values.accurate(high.position.value_or(0) - low.position.value_or(0), 64).to_complex().real();
  return (length > 0x1p-40 * std::abs(a) ? Rational::from_double(a) : start) +
         Rational::from_double(share * length);
}

std::optional<Matrix> wall_of(const Boundary& boundary, const Matrix& matrix, const System& system) {
  if (boundary.condition != Condition::linear || !boundary.point.position ||
      !regular_value(matrix, *boundary.point.position, system))
    return std::nullopt;
  std::vector<std::vector<Scalar>> rows;
  for (const LinearCondition& condition : boundary.linear) rows.push_back(condition.row);
  return regular_value(rows_of(rows), *boundary.point.position, system);
}

}  // namespace

CompiledMatrix::CompiledMatrix(const Matrix& matrix, const std::vector<Symbol>& arguments)
    : rows_(matrix.rows()), entries_(arguments) {
  const Matrix by_columns = matrix.transposed();
  for (const Scalar& entry : by_columns.entries()) entries_.add(entry);
}

Medium::Medium(AffineSystem affine, const FreeProblem& free_problem)
    : free(free_problem),
      system(with_all_breaks(std::move(affine.system), free)),
      readings(std::move(affine.readings)) {
  const DivisionLog paused;
  const std::vector<Symbol> arguments = arguments_of(free.numeric().system());
  const std::vector<Matrix> matrices = matrices_of(system);
  const std::vector<Break>& breaks = system.layers.breaks;
  for (const bool lower : {true, false}) {
    const int index = side(lower);
    const auto value_at = [&](const Reading& reading) {
      return reading.boundary != index ||
             (!reading.is_amplitude &&
              regular_value(rows_of({reading.row}), reading.point.position.value_or(0), system));
    };
    const std::optional<Matrix> wall =
        wall_of(system.boundaries[index], lower ? matrices.front() : matrices.back(), system);
    if (wall && std::ranges::all_of(readings, value_at)) walls.at(index).emplace(*wall, arguments);
  }
  const Leg::Setting setting{system, free, evaluate};
  for (size_t k = 0; k < matrices.size(); ++k) {
    const bool is_first = k == 0, is_last = k == breaks.size();
    const Point low = is_first ? system.boundaries[side(true)].point : Point{"", breaks[k - 1].position};
    const Point high = is_last ? system.boundaries[side(false)].point : Point{"", breaks[k].position};
    const Rational middle = middle_of(low, high, free.numeric().layout);
    for (const bool lower : {true, false}) {
      const bool is_open = (lower ? is_first : is_last) && !walls.at(side(lower));
      legs.emplace_back(setting, matrices[k], lower ? low : high, middle,
                        is_open ? &free.side(side(lower)) : nullptr);
    }
  }
  for (const Break& edge : breaks) {
    Junction& junction = junctions.emplace_back();
    if (edge.jump)
      junction.jump.emplace(edge.jump->block(0, 0, edge.jump->rows() - 1, edge.jump->rows()), arguments);
    if (edge.match) junction.match = {{{edge.match->below, arguments}, {edge.match->above, arguments}}};
    junction.is_driven = edge.match || (edge.jump && !source_of(*edge.jump).is_zero());
  }
  for (const Reading& reading : readings) {
    std::optional<CompiledMatrix>& row = rows.emplace_back();
    if (reading.boundary && !walls.at(*reading.boundary)) continue;
    const std::optional<Matrix> value =
        regular_value(rows_of({reading.row}), reading.point.position.value_or(0), system);
    if (!value)
      throw ComputeError(fmt::format("the coefficients of {} are singular at its point", reading.text));
    row.emplace(*value, arguments);
  }
}

bool needs_value_of_frequency(const AffineSystem& affine, const FreeProblem& free) {
  std::vector<Scalar> values = posed_scalars(affine.system);
  for (const Reading& reading : affine.readings) {
    if (reading.point.position) values.insert(values.end(), reading.row.begin(), reading.row.end());
  }
  const std::vector<Symbol>& known = free.numeric().system().frequency_functions;
  return std::ranges::any_of(atoms_in(values), [&](Symbol atom) {
    return depends_on_frequency(Scalar(atom), affine.system) && std::ranges::count(known, atom) == 0;
  });
}

Wanted wanted_by(const AffineSystem& affine) {
  const std::vector<Matrix> matrices = matrices_of(affine.system);
  return source_of(matrices.front()).is_zero() && source_of(matrices.back()).is_zero() ? Wanted::kept
                                                                                       : Wanted::all;
}

}  // namespace qnmasym::inline response
