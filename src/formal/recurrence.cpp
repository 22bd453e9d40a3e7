#include "formal/recurrence.h"

#include <algorithm>

namespace qnmasym::inline formal {
namespace {

void trim(LogTerms& terms) {
  while (terms.size() > 1 && terms.back().is_zero()) terms.pop_back();
}

LogTerms results(std::vector<MatrixSum>& sums) {
  LogTerms terms;
  for (MatrixSum& sum : sums) terms.push_back(sum.result());
  trim(terms);
  return terms;
}

LogTerms rows_of(const LogTerms& terms, int first, int count) {
  LogTerms part;
  for (const Matrix& term : terms) part.push_back(term.block(first, 0, count, term.columns()));
  return part;
}

/// Solves b z[j] + e z[j + 1] = right[j], from the highest logarithm down.
LogTerms descend(const Matrix& inverse_of_b, const Matrix& e, LogTerms right) {
  for (size_t j = right.size(); j-- > 0;) {
    right[j] = inverse_of_b * (j + 1 < right.size() ? right[j] - e * right[j + 1] : right[j]);
  }
  return right;
}

/// Solves b z[j] + z[j + 1] = right[j] in the quotient by an invariant subspace, on which b is invertible.
LogTerms solve_modulo(const Subspace& space, const Matrix& b, LogTerms right) {
  if (std::ranges::all_of(right, &Matrix::is_zero)) return right;
  const DivisionLog paused;
  const Matrix project = space.annihilator();
  Matrix lift(b.rows(), project.rows());
  for (int k = 0; const int row : space.free_rows()) lift(row, k++) = 1;
  for (Matrix& term : right) term = project * term;
  right = descend(inverse(project * b * lift), Matrix::identity(project.rows()), std::move(right));
  for (Matrix& term : right) term = lift * term;
  return right;
}

Subspace generalised_kernel(const Matrix& b, int dimension) {
  for (Matrix power = b;; power = power * b) {
    Subspace space = kernel(power);
    if (space.dimension() == dimension) return space;
  }
}

}  // namespace

FamilyRecurrence::FamilyRecurrence(const Block& block, const Family& family)
    : block_(block),
      family_(family),
      size_(block.equation.d[0].rows()),
      finite_(block.equation.finite),
      columns_(static_cast<int>(family.offsets.size())),
      nilpotent_(block.equation.d[0].block(finite_, finite_, size_ - finite_, size_ - finite_)),
      adjugate_(resolvent(block.equation.exponent_matrix()).adjugate) {
  extend(family.offsets.back() + 1);
}

void FamilyRecurrence::extend(int count) {
  for (int m = static_cast<int>(terms_.size()); m < count; ++m) {
    const Scalar s = family_.exponent + m;
    const LogTerms right = right_side(m);
    const auto [first, last] = std::equal_range(family_.offsets.begin(), family_.offsets.end(), m);
    LogTerms above = rows_of(right, 0, finite_);
    if (first != last) {
      above = solve_resonant(s, above, static_cast<int>(first - family_.offsets.begin()),
                             static_cast<int>(last - first));
    } else if (!std::ranges::all_of(above, &Matrix::is_zero)) {
      above = descend(finite_inverse(s), Matrix::identity(finite_), std::move(above));
    }
    const LogTerms below = descend(infinite_inverse(s), nilpotent_, rows_of(right, finite_, size_ - finite_));

    LogTerms whole(std::max(above.size(), below.size()), Matrix(size_, columns_));
    for (size_t j = 0; j < above.size(); ++j) whole[j].set_block(0, 0, above[j]);
    for (size_t j = 0; j < below.size(); ++j) whole[j].set_block(finite_, 0, below[j]);
    trim(whole);
    terms_.push_back(std::move(whole));
  }
}

void FamilyRecurrence::combine(const Matrix& columns) {
  columns_ = columns.columns();
  for (LogTerms& term : terms_) {
    for (Matrix& part : term) part = part * columns;
    trim(term);
  }
}

LogTerms FamilyRecurrence::gauged(int m) {
  extend(m + 1);
  const std::vector<Matrix>& gauge = block_.equation.gauge;
  if (gauge.size() == 1 && gauge[0] == Matrix::identity(size_)) return terms_[m];
  std::vector<MatrixSum> sums;
  for (int k = 0; k <= m && k < std::ssize(gauge); ++k) {
    const LogTerms& z = terms_[m - k];
    if (sums.size() < z.size()) sums.resize(z.size(), MatrixSum(size_, columns_));
    for (size_t j = 0; j < z.size(); ++j) sums[j].add_product(gauge[k], z[j]);
  }
  return results(sums);
}

/// What the earlier terms put on the right of the equation for term m. On t^s log^j/j!, theta is s plus a
/// shift of j.
LogTerms FamilyRecurrence::right_side(int m) const {
  const LocalOperator& op = block_.equation;
  std::vector<MatrixSum> sums(1, MatrixSum(size_, columns_));
  for (int k = 1; k <= m && k < std::ssize(op.d); ++k) {
    const LogTerms& z = terms_[m - k];
    if (z.back().is_zero()) continue;
    if (sums.size() < z.size()) sums.resize(z.size(), MatrixSum(size_, columns_));
    MatrixSum weight(size_, size_);
    weight.add(op.d[k], -(family_.exponent + (m - k)));
    weight.add(op.n[k], -1);
    const Matrix combined = weight.result();
    for (size_t j = 0; j < z.size(); ++j) {
      sums[j].add_product(combined, z[j]);
      if (j > 0) sums[j - 1].add_product(op.d[k] * -1, z[j]);
    }
  }
  return results(sums);
}

/// Where s is an eigenvalue of J, `count` new solutions start from column `first`. On its generalised
/// eigenspace the equations give each power of the logarithm from the one below.
LogTerms FamilyRecurrence::solve_resonant(const Scalar& s, const LogTerms& right, int first,
                                          int count) const {
  const Matrix b = Matrix::identity(finite_, s) - block_.equation.exponent_matrix();
  const Subspace space = generalised_kernel(b, count);
  LogTerms z = solve_modulo(space, b, right);
  z[0].set_block(0, first, space.basis);
  for (size_t j = 0; j < right.size() || !z[j].is_zero(); ++j) {
    z.resize(j + 2);
    z[j + 1] = j < right.size() ? right[j] - b * z[j] : b * z[j] * -1;
  }
  return z;
}

/// (s - J)^-1, dividing by the determinant one known factor at a time.
Matrix FamilyRecurrence::finite_inverse(const Scalar& s) const {
  const DivisionLog paused;
  Scalar scale = 1;
  for (const Family& other : block_.families) {
    for (const int offset : other.offsets) scale *= other.minimal(s - offset).inverse();
  }
  Matrix adjugate = adjugate_.back();
  for (size_t k = adjugate_.size() - 1; k-- > 0;) adjugate = adjugate * s + adjugate_[k];
  return adjugate * scale;
}

/// (1 + s N)^-1 for the nilpotent N.
Matrix FamilyRecurrence::infinite_inverse(const Scalar& s) const {
  const Matrix step = nilpotent_ * -s;
  Matrix sum = Matrix::identity(step.rows());
  for (Matrix power = step; !power.is_zero(); power = power * step) sum = sum + power;
  return sum;
}

}  // namespace qnmasym::inline formal
