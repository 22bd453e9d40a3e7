#include "system/tabulation.h"

#include <algorithm>

#include "table/choice.h"

namespace qnmasym::inline system {
namespace {

Ball series_value(const SmoothFunction& function, const Ball& x, int derivative) {
  constexpr long narrow_bits = 48, lost_bits = 16;
  constexpr double rounding_of_ends = 1e-5;
  const double at = x.to_complex().real();
  Ball value;
  const bool is_narrow = x.accurate_bits() >= narrow_bits;
  if (!is_narrow || !(at >= function.lowest - rounding_of_ends * std::abs(function.lowest)) ||
      !(at <= function.highest + rounding_of_ends * std::abs(function.highest))) {
    acb_indeterminate(value.get());
    return value;
  }
  const std::vector<Ball> jet = chosen_approximant(function).piece_at(at).taylor(x.midpoint(), 2, derivative);
  value = jet[0] + ldexp(jet[1] * (x - x.midpoint()), 1);
  for (const Ball& size : {jet[0], jet[1] * x})
    arb_add_error(acb_realref(value.get()), acb_realref(ldexp(size, lost_bits - Precision::bits()).get()));
  return value;
}

}  // namespace

Tabulated tabulation(const std::shared_ptr<const SmoothFunction>& function, const Spelling& text) {
  Tabulated table{function, "", text, [function](const Ball& x, int derivative) {
                    return series_value(*function, x, derivative);
                  }};
  for (const int side : {-1, 1}) {
    if (std::shared_ptr<const SmoothFunction> tail = function->tail(side)) {
      table.tails.at(side > 0 ? 1 : 0) =
          std::make_shared<const Tabulated>(tabulation(tail, [text, side](const std::string& /*zero*/) {
            return text(side > 0 ? "infinity" : "-infinity");
          }));
    }
  }
  return table;
}

Scalar tabulated_atom(Tabulated table, const Scalar& argument) {
  Atom atom{Atom::Kind::table, argument};
  atom.table = std::make_shared<const Tabulated>(std::move(table));
  return Scalar(intern(atom));
}

std::vector<Symbol> tables_in(const std::vector<Scalar>& values) {
  std::vector<Symbol> atoms = atoms_in(values);
  std::erase_if(atoms, [](Symbol atom) { return atom_of(atom)->kind != Atom::Kind::table; });
  return atoms;
}

bool holds_background(const Scalar& value) {
  return std::ranges::any_of(tables_in({value}), [](Symbol symbol) {
    const Atom& atom = *atom_of(symbol);
    return atom.table->function->is_solved && atom.argument.symbols() != 0;
  });
}

}  // namespace qnmasym::inline system
