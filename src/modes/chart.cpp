#include "modes/chart.h"

#include <algorithm>

#include "modes/quick_roots.h"

namespace qnmasym::inline modes {
namespace {

/// One row of the system without denominators: its q, then its P_j.
std::vector<Polynomial> cleared_row(const System& system, int row) {
  Denominator common;
  for (int j = 0; j < system.size(); ++j) common = lcm(common, system.matrix(row, j).denominator());
  const Scalar multiple = expanded(common);
  std::vector<Polynomial> result{Polynomial(multiple, system.variable)};
  for (int j = 0; j < system.size(); ++j)
    result.emplace_back(system.matrix(row, j) * multiple, system.variable);
  return result;
}

/// From r to u, where r = origin + sign u, or origin + sign/u if inverted.
void change_variable(std::vector<Polynomial>& row, const Scalar& origin, int sign, bool inverted) {
  int degree = 0;
  for (Polynomial& p : row) {
    p = p.shifted(origin).stretched(sign, 1);
    degree = std::max(degree, p.degree());
  }
  row[0] = row[0] * sign;
  if (!inverted) return;
  for (Polynomial& p : row) p = p.reversed(degree);
  row[0] = row[0].times_power(2) * -1;
}

Chart::Entry compiled(const Polynomial& p, int column, Formulas& formulas) {
  const Chart::Entry entry{column, formulas.size(), p.degree() + 1};
  for (const Scalar& coefficient : p.coefficients()) formulas.add(coefficient);
  return entry;
}

}  // namespace

Chart::Chart(const System& system, const Point& point, int sign, bool irregular)
    : sign(sign),
      far(irregular || !point.position),
      inverted(irregular && point.position),
      position(system.frequency),
      coefficients(system.frequency) {
  const int n = system.size();
  const Scalar origin = point.position.value_or(0);
  position.add(origin);
  for (int i = 0; i < n; ++i) {
    std::vector<Polynomial> polynomials = cleared_row(system, i);
    change_variable(polynomials, origin, sign, inverted);
    const int common = std::ranges::min(polynomials, {}, &Polynomial::valuation).valuation();
    // The history holds, for each term y_m, its n components and then those of m y_m. The row gives
    // (m + 1) y_(m + 1), and the offsets count from that term.
    Row& row = rows.emplace_back();
    row.denominator = compiled(polynomials[0].times_power(-common), i, coefficients);
    for (int k = 1; k < row.denominator.count; ++k) row.offsets.push_back(-2 * n * k + n + i);
    depth = std::max(depth, row.denominator.count);
    for (int j = 0; j < n; ++j) {
      if (polynomials[j + 1].is_zero()) continue;
      const Entry entry = compiled(polynomials[j + 1].times_power(-common), j, coefficients);
      for (int k = 1; k <= entry.count; ++k) row.offsets.push_back(-2 * n * k + j);
      depth = std::max(depth, entry.count);
      row.entries.push_back(entry);
    }
  }
  Denominator all;
  for (const Scalar& entry : system.matrix.entries()) all = lcm(all, entry.denominator());
  for (const auto& [divisor, power] : depending_on(all, system.variable)) {
    Polynomial p = Polynomial(Scalar(divisor->value), system.variable).shifted(origin).stretched(sign, 1);
    if (point.position) p = p.times_power(-p.valuation());
    const bool moves = (divisor->symbols & system.frequency.bit()) != 0;
    Formulas& formulas = (moves ? moving_poles : fixed_poles).emplace_back(system.frequency);
    compiled(inverted ? p.reversed(p.degree()) : p, 0, formulas);
  }
  if (inverted) compiled(Polynomial::monomial(1, 1), 0, fixed_poles.emplace_back(system.frequency));
}

Complex Chart::coordinate(Complex r, const Evaluator& evaluate) const {
  return coordinate(Single(r), evaluate, Effort()).to_complex();
}

Complex Chart::variable(Complex u, const Evaluator& evaluate) const {
  return evaluate(position, 0.0)[0] + static_cast<double>(sign) * (inverted ? 1.0 / u : u);
}

std::vector<Complex> Chart::matrix(const std::vector<Complex>& values, Complex u) const {
  const auto value = [&](const Entry& entry) {
    return horner(std::span(values).subspan(entry.first, entry.count), u);
  };
  std::vector<Complex> result(rows.size() * rows.size());
  for (int i = 0; i < size(); ++i) {
    const Complex inverse = 1.0 / value(rows[i].denominator);
    for (const Entry& entry : rows[i].entries) result[i * size() + entry.column] = value(entry) * inverse;
  }
  return result;
}

std::vector<Complex> poles_at(const std::vector<Formulas>& polynomials, const Evaluator& evaluate,
                              Complex omega) {
  std::vector<Complex> poles;
  for (const Formulas& polynomial : polynomials) {
    for (const Complex root : quick_roots(evaluate(polynomial, omega))) poles.push_back(root);
  }
  return poles;
}

}  // namespace qnmasym::inline modes
