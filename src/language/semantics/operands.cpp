#include "language/semantics/operands.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "algebra/function/relations.h"
#include "language/semantics/conditions.h"
#include "support/errors.h"
#include "system/dependence.h"
#include "system/layers.h"
#include "system/sample.h"

namespace qnmasym::inline language {
namespace {

/// Whether row . Y has one limit at a break, for every solution.
bool is_continuous(const std::vector<Scalar>& below, const std::vector<Scalar>& above, const Break& edge,
                   const System& system) {
  Matrix rows(2, system.size());
  for (int k = 0; k < system.size(); ++k) {
    rows(0, k) = below[k];
    rows(1, k) = above[k];
  }
  const std::optional<Matrix> values = regular_value(rows, edge.position, system);
  if (!values) return false;
  const Matrix step =
      values->block(1, 0, 1, system.size()) * edge.jump.value_or(Matrix::identity(system.size())) -
      values->block(0, 0, 1, system.size());
  return std::ranges::all_of(step.entries(), [](const Scalar& entry) { return simplified(entry).is_zero(); });
}

}  // namespace

Symbol Operands::shared(Operand operand) {
  const auto known = std::ranges::find_if(all_, [&](const Operand& other) {
    return other.kind == operand.kind && other.argument == operand.argument && other.row == operand.row &&
           other.point.position == operand.point.position && other.point.negative == operand.point.negative;
  });
  const Symbol symbol = known != all_.end() ? known->symbol : Symbol(fmt::format("<{}>", all_.size() + 1));
  operand.symbol = symbol;
  if (known == all_.end()) all_.push_back(std::move(operand));
  symbols_ |= symbol.bit();
  asked_ |= symbol.bit();
  return symbol;
}

Symbol Operands::part(Operand::Kind kind, const Scalar& argument, const std::string& text) {
  return shared({kind, Symbol::scratch(), argument, {}, {}, text});
}

Symbol Operands::unknowns_at(const Combination& terms, const Point& point, const std::string& text) {
  if (point.position && !depends_only_on_parameters(*point.position, system_))
    throw InputError("the point at which an unknown is taken can depend only on parameters");
  const Valuation values = sample_values(system_);
  const auto row_in = [&](int index) { return row_of(terms, unknowns_, piece(system_, index)); };
  const int index = piece_index(system_, point, natural_approach(system_, point, values), values);
  const int lower = piece_index(system_, point, Approach::from_below, values);
  std::vector<Scalar> row = row_in(index);
  const bool is_end = std::ranges::any_of(
      system_.boundaries, [&](const Boundary& end) { return compare(end.point, point, values) == 0; });
  if (lower != index && !is_end && !is_continuous(row_in(lower), row, system_.layers.breaks[lower], system_))
    throw InputError("this has two values at the break between two layers; take a point on one side");
  return shared({Operand::Kind::unknowns, Symbol::scratch(), {}, point, std::move(row), text});
}

std::vector<Operand> Operands::take(const Scalar& value) {
  SymbolSet needed = std::exchange(asked_, 0) | value.symbols();
  for (size_t k = all_.size(); k-- > 0;) {
    if ((needed & all_[k].symbol.bit()) != 0) needed |= all_[k].argument.symbols();
  }
  std::vector<Operand> taken = all_;
  std::erase_if(taken, [&](const Operand& operand) { return (needed & operand.symbol.bit()) == 0; });
  return taken;
}

}  // namespace qnmasym::inline language
