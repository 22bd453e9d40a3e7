#include "algebra/linear/matrix.h"

#include <algorithm>

namespace qnmasym::inline algebra {

Matrix Matrix::identity(int size, const Scalar& diagonal) {
  Matrix result(size, size);
  for (int k = 0; k < size; ++k) result(k, k) = diagonal;
  return result;
}

bool Matrix::is_zero() const { return std::ranges::all_of(entries_, &Scalar::is_zero); }

Scalar Matrix::trace() const {
  Sum sum;
  for (int k = 0; k < rows_; ++k) sum.add((*this)(k, k));
  return sum.result();
}

Matrix Matrix::transposed() const {
  Matrix result(columns_, rows_);
  for (int i = 0; i < rows_; ++i) {
    for (int j = 0; j < columns_; ++j) result(j, i) = (*this)(i, j);
  }
  return result;
}

Matrix Matrix::block(int row, int column, int rows, int columns) const {
  Matrix result(rows, columns);
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j) result(i, j) = (*this)(row + i, column + j);
  }
  return result;
}

void Matrix::set_block(int row, int column, const Matrix& block) {
  for (int i = 0; i < block.rows_; ++i) {
    for (int j = 0; j < block.columns_; ++j) (*this)(row + i, column + j) = block(i, j);
  }
}

Matrix operator+(const Matrix& a, const Matrix& b) {
  Matrix result = a;
  for (size_t k = 0; k < b.entries_.size(); ++k) result.entries_[k] += b.entries_[k];
  return result;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  MatrixSum sum(a.rows_, b.columns_);
  sum.add_product(a, b);
  return sum.result();
}

Matrix operator*(const Matrix& a, const Scalar& factor) {
  return a.map([&](const Scalar& entry) { return entry * factor; });
}

Matrix side_by_side(const Matrix& a, const Matrix& b) {
  Matrix result(a.rows(), a.columns() + b.columns());
  result.set_block(0, 0, a);
  result.set_block(0, a.columns(), b);
  return result;
}

void MatrixSum::add(const Matrix& term, const Scalar& factor) {
  for (int i = 0; i < term.rows(); ++i) {
    for (int j = 0; j < term.columns(); ++j) sums_[i * columns_ + j].add_product(term(i, j), factor);
  }
}

void MatrixSum::add_product(const Matrix& a, const Matrix& b) {
  for (int i = 0; i < a.rows(); ++i) {
    for (int k = 0; k < a.columns(); ++k) {
      if (a(i, k).is_zero()) continue;
      for (int j = 0; j < b.columns(); ++j) sums_[i * columns_ + j].add_product(a(i, k), b(k, j));
    }
  }
}

Matrix MatrixSum::result() {
  Matrix total(rows_, columns_);
  for (int i = 0; i < rows_; ++i) {
    for (int j = 0; j < columns_; ++j) total(i, j) = sums_[i * columns_ + j].result();
  }
  return total;
}

}  // namespace qnmasym::inline algebra
