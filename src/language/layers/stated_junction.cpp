#include "language/layers/stated_junction.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "algebra/function/relations.h"
#include "algebra/linear/linear.h"
#include "language/semantics/limit.h"
#include "language/syntax/suggestion.h"
#include "support/limits.h"
#include "system/dependence.h"

namespace qnmasym::inline language {

namespace {

/// Within a match, the unknowns of flank k are numbered from (k + 1) times this.
constexpr int flank_stride = limits::dimension;

LinearForm one_sided_form(const Node& call, const Flanks& flanks, SyntaxEvaluator& evaluator,
                          const System& file) {
  const int k = call.text == "below" ? 0 : 1;
  const Flank& flank = flanks[k];
  if (evaluator.context().probe)
    call.place.fail("below() and above() cannot stand inside each other, or inside at()");
  Scope outside = std::exchange(evaluator.scope(), flank.reading.scope);
  evaluator.scope().outlive(flanks[1 - k].reading.scope,
                            fmt::format("belongs to the layer {} this point", k == 0 ? "above" : "below"));
  const LinearForm inner = flank.read(evaluator, [&] { return evaluator.shorthand(call[0]).form; });
  evaluator.scope() = std::move(outside);

  if (!inner.jets.empty() && inner.jets.begin()->first.unknown < 0)
    call.place.fail("a source stands outside below() and above()");
  const std::optional<Scalar> value = limit(evaluator.free_term(inner), flank.system.variable,
                                            {"", flank.position}, flank.side, file, evaluator.radicals());
  if (!value) call.place.fail("this has no finite limit at the point");
  LinearForm form = evaluator.constant(evaluator.functions().accepted(*value));
  for (const auto& [jet, coefficient] : inner.jets)
    form.jets[{jet.unknown + (k + 1) * flank_stride, jet.order}] = coefficient;
  return form;
}

/// The rows that multiply the Y of each flank.
std::array<Matrix, 2> rows_of(const Node& conditions, const Flanks& flanks, SyntaxEvaluator& evaluator) {
  const int count = static_cast<int>(conditions.children.size());
  std::array<Matrix, 2> rows{Matrix(count, flanks[0].system.size()), Matrix(count, flanks[1].system.size())};
  for (int i = 0; i < count; ++i) {
    const Node& equation = conditions[i];
    std::array<Combination, 2> terms;
    for (const auto& [jet, coefficient] : located(equation, [&] { return evaluator.equation(equation); })) {
      if (jet.unknown < flank_stride)
        equation.place.fail("in a match, each unknown stands inside below() or above()");
      terms.at(jet.unknown / flank_stride - 1)[{jet.unknown % flank_stride, jet.order}] = coefficient;
    }
    evaluator.driving().add_match({flanks[0].position, terms, evaluator.driving().take_value(equation)});
    for (const int k : {0, 1}) {
      const std::vector<Scalar> row = row_of(terms[k], flanks[k].reading.unknowns, flanks[k].system);
      for (int j = 0; j < rows[k].columns(); ++j) rows[k](i, j) = row[j];
    }
  }
  return rows;
}

void refuse_dependent(const Node& conditions, const Matrix& rows) {
  for (int k = 0; k < rows.rows(); ++k) {
    if (kernel(rows.block(0, 0, k + 1, rows.columns()).transposed()).dimension() == 0) continue;
    conditions[k].place.fail(
        fmt::format("the conditions are dependent: {} {}", quoted(spelling(conditions[k])),
                    k == 0 ? "holds for every solution" : "follows from those before it"));
  }
}

}  // namespace

Matrix stated_jump(const Node& statement, const Flanks& flanks, SyntaxEvaluator& evaluator) {
  const Node& rows = statement[1];
  std::array<Matrix, 2> values;
  for (const int k : {0, 1}) {
    const Flank& flank = flanks[k];
    evaluator.scope() = flank.reading.scope;
    const Matrix matrix = flank.read(evaluator, [&] { return evaluator.square_matrix(rows); });
    if (matrix.rows() != flank.system.size()) {
      rows.place.fail(fmt::format("the jump is {0} by {0}, but Y = ({1}) has size {2}", matrix.rows(),
                                  fmt::join(flank.system.unknowns, ", "), flank.system.size()));
    }
    const std::optional<Matrix> value =
        regular_value(matrix, evaluator.point(statement[0]).position.value_or(0), flank.system);
    if (!value) rows.place.fail("the jump has a pole or a branch point at its own point");
    values[k] = *value;
  }
  if (values[0] != values[1])
    rows.place.fail("an if() gives the jump two values at its point; write the formula of one side");
  if (kernel(values[0]).dimension() > 0) rows.place.fail("the jump is singular: its determinant is zero");
  return values[0];
}

void read_match(const Node& statement, const Flanks& flanks, const Scope& shared, SyntaxEvaluator& evaluator,
                const System& file, Break& edge) {
  const Node& conditions = statement[1];
  if (std::ssize(conditions.children) > 2L * limits::dimension)
    conditions.place.fail(fmt::format("more conditions than the limit of {}", 2 * limits::dimension));
  evaluator.scope() = shared;
  for (const Flank& flank : flanks)
    evaluator.scope().outlive(flank.reading.scope,
                              "belongs to a layer, so it stands inside below() or above()");
  evaluator.context().one_sided = [&](const Node& call) {
    return one_sided_form(call, flanks, evaluator, file);
  };
  std::array<Matrix, 2> rows = rows_of(conditions, flanks, evaluator);
  evaluator.context().one_sided = nullptr;

  std::array<bool, 2> singular{};
  for (const int k : {0, 1}) {
    const Flank& flank = flanks[k];
    singular[k] = !regular_value(flank.system.matrix, flank.position, flank.system);
    if (singular[k]) continue;
    rows[k] = rows[k].map([&](const Scalar& entry) {
      const std::optional<Scalar> value =
          limit(entry, flank.system.variable, {"", flank.position}, flank.side, file, evaluator.radicals());
      if (!value) conditions.place.fail("a coefficient of these conditions has no finite limit at the point");
      return *value;
    });
  }
  const DivisionLog paused;
  const bool is_ordinary = !singular[0] && !singular[1];
  if (is_ordinary) refuse_dependent(conditions, side_by_side(rows[0], rows[1]));
  const auto is_invertible = [](const Matrix& a) {
    return a.rows() == a.columns() && kernel(a).dimension() == 0;
  };
  if (is_ordinary && is_invertible(rows[0]) && is_invertible(rows[1])) {
    edge.jump = (inverse(rows[1]) * rows[0] * -1).map(simplified);
  } else {
    edge.match = {rows[0], rows[1], singular[0], singular[1]};
  }
}

}  // namespace qnmasym::inline language
