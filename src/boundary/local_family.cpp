#include "boundary/local_family.h"

#include <algorithm>
#include <set>

#include "algebra/linear/linear.h"
#include "boundary/local_basis.h"

namespace qnmasym::inline boundary {
namespace {

void add_cells(const Matrix& matrix, int corner, int power, Formulas& formulas,
               std::vector<LocalFamily::Cell>& cells) {
  for (int i = corner; i < matrix.rows(); ++i) {
    for (int j = corner; j < matrix.columns(); ++j) {
      if (!matrix(i, j).is_zero()) cells.push_back({i, j, power, formulas.add(matrix(i, j))});
    }
  }
}

/// The highest power of a nilpotent block of this size that its pattern allows to be other than zero.
int longest_chain(const std::vector<LocalFamily::Cell>& cells, int size) {
  std::set<int> ends;
  for (const LocalFamily::Cell& cell : cells) ends.insert(cell.row);
  int length = 0;
  for (; !ends.empty() && length + 1 < size; ++length) {
    std::set<int> next;
    for (const LocalFamily::Cell& cell : cells) {
      if (ends.contains(cell.column)) next.insert(cell.row);
    }
    ends = std::move(next);
  }
  return length;
}

/// A monic polynomial of low degree that the matrix satisfies.
Polynomial annihilator(const Matrix& a) {
  const DivisionLog paused;  // the result is checked
  Polynomial characteristic = resolvent(a).determinant;
  Polynomial reduced = squarefree_part(characteristic);
  return evaluate(reduced, a).is_zero() ? reduced : characteristic;
}

}  // namespace

std::vector<Symbol> arguments_of(const System& system) {
  std::vector<Symbol> symbols{system.frequency};
  symbols.insert(symbols.end(), system.outer_symbols.begin(), system.outer_symbols.end());
  for (const Separation& separation : system.separations) symbols.push_back(separation.constant);
  symbols.insert(symbols.end(), system.frequency_functions.begin(), system.frequency_functions.end());
  return symbols;
}

bool moves(const Scalar& value, const System& system) {
  return std::ranges::any_of(arguments_of(system), [&](Symbol symbol) { return value.depends_on(symbol); });
}

LocalFamily::LocalFamily(const System& system, const Boundary& boundary, int sign, const Block& block,
                         const FamilyPart& part, int sheets)
    : field(part.family.field),
      exponent(part.family.exponent),
      scale(block.scale),
      exponential(block.exponential),
      ramification(block.ramification),
      exponents(arguments_of(system), storeys(system.field, field)),
      indicial(exponents),
      leads(exponents),
      tables(exponents),
      stencil(2 * system.size()),
      size(system.size()),
      finite(block.equation.finite),
      is_cut_short(part.end.has_value()) {
  compile_tower(system, sign, sheets);
  exponents.add(exponent);
  for (const Scalar& coefficient : exponential) exponents.add(coefficient);
  compile_recurrence(block.equation);
  compile_resolvent(block.equation, system.field);

  LocalBasis basis = local_basis(system, boundary, block, part);
  columns = std::move(basis.columns);
  for (const Column& column : columns) {
    for (const Scalar& lead : column.component_leads) leads.add(lead);
  }
  initial_count = static_cast<int>(basis.series.size());
  initial_first = tables.size();
  for (const auto& term : basis.series) logs = std::max(logs, static_cast<int>(term.size()));
  for (int column = 0; column < std::ssize(columns); ++column) {
    for (int log = 0; log < logs; ++log) {
      for (const auto& term : basis.series) {
        for (int i = 0; i < system.size(); ++i) tables.add(log < std::ssize(term) ? term[log](i, column) : 0);
      }
    }
  }
}

void LocalFamily::compile_tower(const System& system, int sign, int sheets) {
  const auto add_extension = [&](const std::vector<Scalar>& lower) {
    Extension& storey = tower.emplace_back(Extension{exponents, false});
    for (const Scalar& coefficient : lower) {
      storey.lower.add(coefficient);
      storey.moves = storey.moves || moves(coefficient, system);
    }
  };
  const auto add_discriminant = [&](const Scalar& value) {
    Quotient norm = as_quotient(norm_down_to(value, system.field), system.frequency);
    discriminants.push_back(std::move(norm.numerator));
    discriminants.push_back(std::move(norm.denominator));
  };
  for (const FieldPtr& storey : storeys(system.field, field)) {
    add_extension(storey->lower_coefficients);
    std::vector<Scalar> coefficients = storey->lower_coefficients;
    coefficients.emplace_back(1);
    add_discriminant(Polynomial(std::move(coefficients)).derivative()(generator(storey)));
  }
  std::vector<Scalar> lower(ramification / sheets);
  lower[0] = Scalar(-sign) / scale;
  add_extension(lower);
  if (ramification > 1) add_discriminant(scale);
}

void LocalFamily::compile_recurrence(const LocalOperator& equation) {
  const int n = equation.d[0].rows();
  for (int i = 0; i < n; ++i) {
    stencil.start_row();
    for (int lag = 1; lag < std::ssize(equation.d); ++lag) {
      for (int j = 0; j < 2 * n; ++j) {
        const Scalar& coefficient = j < n ? equation.n[lag](i, j) : equation.d[lag](i, j - n);
        if (coefficient.is_zero()) continue;
        tables.add(-coefficient);
        stencil.add(lag, j);
      }
    }
  }
  add_cells(equation.d[0], finite, 0, tables, nilpotent);
  nilpotent_passes = longest_chain(nilpotent, size - finite);
  for (int k = 0; k < std::ssize(equation.gauge); ++k) add_cells(equation.gauge[k], 0, k, tables, gauge);
}

void LocalFamily::compile_resolvent(const LocalOperator& equation, const FieldPtr& base) {
  const Matrix a = equation.exponent_matrix() - Matrix::identity(finite, exponent);
  const Polynomial mu = annihilator(a);
  for (const Scalar& coefficient : mu.coefficients()) indicial.add(coefficient);
  // (mu(m) - mu(a))/(m - a), by Horner's rule
  Matrix term(finite, finite);
  for (int k = mu.degree(); k > 0; --k) {
    term = term * a + Matrix::identity(finite, mu[k]);
    add_cells(term, 0, k - 1, tables, resolvent);
  }
  std::ranges::reverse(resolvent);
  std::set<std::pair<int, int>> places;
  for (const Cell& cell : resolvent) places.emplace(cell.row, cell.column);
  resolvent_places.assign(places.begin(), places.end());
  resonance = norm_down_to(mu.times_power(-mu.valuation())(Scalar(Symbol::scratch())), base).numerator();
}

}  // namespace qnmasym::inline boundary
