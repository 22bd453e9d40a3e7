#pragma once

#include <vector>

#include "algebra/field/scalar.h"

namespace qnmasym::inline algebra {

/// A dense matrix of scalars.
class Matrix {
 public:
  Matrix() = default;
  Matrix(int rows, int columns)
      : rows_(rows), columns_(columns), entries_(static_cast<size_t>(rows) * columns) {}
  static Matrix identity(int size, const Scalar& diagonal = 1);

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  Scalar& operator()(int row, int column) { return entries_[row * columns_ + column]; }
  const Scalar& operator()(int row, int column) const { return entries_[row * columns_ + column]; }
  const std::vector<Scalar>& entries() const { return entries_; }

  bool is_zero() const;
  Scalar trace() const;
  Matrix transposed() const;
  Matrix block(int row, int column, int rows, int columns) const;
  void set_block(int row, int column, const Matrix& block);
  /// The matrix of function(entry).
  template <class Function>
  Matrix map(Function function) const {
    Matrix result = *this;
    for (Scalar& entry : result.entries_) entry = function(entry);
    return result;
  }

  friend Matrix operator+(const Matrix& a, const Matrix& b);
  friend Matrix operator-(const Matrix& a, const Matrix& b) { return a + b * -1; }
  friend Matrix operator*(const Matrix& a, const Matrix& b);
  friend Matrix operator*(const Matrix& a, const Scalar& factor);
  bool operator==(const Matrix&) const = default;

 private:
  int rows_ = 0, columns_ = 0;
  std::vector<Scalar> entries_;
};

/// [a b]
Matrix side_by_side(const Matrix& a, const Matrix& b);

/// A sum of matrix products, each entry brought to canonical form once.
class MatrixSum {
 public:
  MatrixSum(int rows, int columns)
      : rows_(rows), columns_(columns), sums_(static_cast<size_t>(rows) * columns) {}
  void add(const Matrix& term, const Scalar& factor = 1);
  /// Adds a b to the leading columns.
  void add_product(const Matrix& a, const Matrix& b);
  Matrix result();

 private:
  int rows_, columns_;
  std::vector<Sum> sums_;
};

}  // namespace qnmasym::inline algebra
