#include "formal/simple_form.h"

#include <algorithm>

#include "algebra/linear/linear.h"

namespace qnmasym::inline formal {
namespace {

using MatrixPolynomial = std::vector<Matrix>;

void set_entry(MatrixPolynomial& target, int row, int column, const Polynomial& value) {
  const int size = target[0].rows();
  if (std::ssize(target) <= value.degree()) target.resize(value.degree() + 1, Matrix(size, size));
  for (int k = 0; k <= value.degree(); ++k) target[k](row, column) = value[k];
}

/// Makes d and n equally long, and drops zero terms at the ends of the three polynomials.
void trim(LocalOperator& op) {
  const int size = op.d[0].rows();
  const size_t length = std::max(op.d.size(), op.n.size());
  op.d.resize(length, Matrix(size, size));
  op.n.resize(length, Matrix(size, size));
  while (op.d.back().is_zero() && op.n.back().is_zero()) {
    op.d.pop_back();
    op.n.pop_back();
  }
  while (op.gauge.back().is_zero()) op.gauge.pop_back();
}

LocalOperator polynomial_operator(const LocalSystem& system, const ExponentialPart& part) {
  const int size = static_cast<int>(system.size());
  const int pole = std::max(0, part.upsilon.degree());
  // t^pole theta Upsilon
  const Polynomial rate = part.upsilon.derivative().times_power(1).reversed(pole) * -1;
  LocalOperator op{{Matrix(size, size)}, {Matrix(size, size)}, {Matrix::identity(size)}, 0};
  for (int i = 0; i < size; ++i) {
    LocalRow row = system[i].stretched(part.scale, part.ramification);
    for (Polynomial& entry : row.numerators) entry = entry.times_power(pole) * -part.ramification;
    row.numerators[i] = row.numerators[i] + row.denominator * rate;
    int common = row.denominator.valuation() + pole;
    for (const Polynomial& entry : row.numerators) common = std::min(common, entry.valuation());
    set_entry(op.d, i, i, row.denominator.times_power(pole - common));
    for (int j = 0; j < size; ++j) set_entry(op.n, i, j, row.numerators[j].times_power(-common));
  }
  trim(op);
  return op;
}

void change_equations(LocalOperator& op, const Matrix& left) {
  if (left == Matrix::identity(left.rows())) return;
  for (MatrixPolynomial* terms : {&op.d, &op.n}) {
    for (Matrix& term : *terms) term = left * term;
  }
}

void change_unknowns(LocalOperator& op, const Matrix& right) {
  if (right == Matrix::identity(right.rows())) return;
  for (MatrixPolynomial* terms : {&op.d, &op.n, &op.gauge}) {
    for (Matrix& term : *terms) term = term * right;
  }
}

/// Z_j -> t Z_j for these j.
void shear(LocalOperator& op, const std::vector<int>& columns) {
  const int size = op.d[0].rows();
  for (size_t k = 0; k < op.d.size(); ++k) {
    for (const int j : columns) {
      for (int i = 0; i < size; ++i) op.n[k](i, j) += op.d[k](i, j);
    }
  }
  for (MatrixPolynomial* terms : {&op.d, &op.n, &op.gauge}) {
    terms->emplace_back(size, size);
    for (size_t k = terms->size() - 1; k > 0; --k) {
      for (const int j : columns) {
        for (int i = 0; i < size; ++i) std::swap((*terms)[k](i, j), (*terms)[k - 1](i, j));
      }
    }
  }
}

/// Divides by t these combinations of the equations, which vanish at t = 0.
void divide_equations(LocalOperator& op, const Subspace& combinations) {
  change_equations(op, combinations.completed().transposed());
  for (MatrixPolynomial* terms : {&op.d, &op.n}) {
    for (size_t k = 0; k + 1 < terms->size(); ++k) {
      for (const int i : combinations.pivots) {
        for (int j = 0; j < op.d[0].rows(); ++j) std::swap((*terms)[k](i, j), (*terms)[k + 1](i, j));
      }
    }
  }
  trim(op);
}

/// A singular pencil has some equations that involve fewer unknowns. Multiplying those unknowns by t and
/// dividing the equations by t lowers the order of the operator's determinant, so this ends.
void make_regular(LocalOperator& op) {
  for (;;) {
    const Matrix d = op.d[0].transposed(), n = op.n[0].transposed();
    Subspace equations = kernel(side_by_side(op.d[0], op.n[0]).transposed());
    if (equations.dimension() == 0) {
      equations = shrunk_space(d, n);
      if (equations.dimension() == 0) return;
      const Subspace involved = column_space(side_by_side(d * equations.basis, n * equations.basis));
      change_unknowns(op, Subspace{involved.annihilator().transposed(), involved.free_rows()}.completed());
      shear(op, involved.pivots);
    }
    divide_equations(op, equations);
    ++op.divisions;
  }
}

/// Returns the inverse of the change of unknowns. All the changes before it have determinant 1.
Matrix make_weierstrass(LocalOperator& op) {
  const auto [finite, infinite] = wong_spaces(op.d[0], op.n[0]);
  const Matrix left = inverse(side_by_side(op.d[0] * finite.basis, op.n[0] * infinite.basis));
  const Matrix right = side_by_side(finite.basis, infinite.basis);
  change_unknowns(op, right);
  change_equations(op, left);
  op.finite = finite.dimension();
  return inverse(right);
}

void record_denominators(const MatrixPolynomial& terms) {
  for (const Matrix& term : terms) {
    for (const Scalar& entry : term.entries()) DivisionLog::record(entry.denominator());
  }
}

}  // namespace

LocalOperator simple_form(const LocalSystem& system, const ExponentialPart& part) {
  std::optional<DivisionLog> paused(std::in_place);
  LocalOperator op = polynomial_operator(system, part);
  make_regular(op);
  const Matrix undo = make_weierstrass(op);
  paused.reset();
  // Whatever the pivots were, the operator is equivalent to the system where it is finite and T is
  // invertible.
  for (const MatrixPolynomial& terms : {op.d, op.n, op.gauge, {undo}}) record_denominators(terms);
  return op;
}

}  // namespace qnmasym::inline formal
