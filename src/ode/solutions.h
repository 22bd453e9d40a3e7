#pragma once

#include "numeric/dense.h"

namespace qnmasym::inline ode {

/// Solutions at one point, as the columns of a matrix. Only their exterior product matters, which is that of
/// the stored columns times exp(log_factor) 2^exponent.
template <class T>
struct Solutions {
  Dense<T> columns;
  T log_factor{};
  PerLane<T, long> exponent{};
  PerLane<T, const char*> failure{};  // why a lane holds nothing

  void fail(int l, const char* reason) { failure[l] = failure[l] != nullptr ? failure[l] : reason; }
  void append(const Solutions& other);
  /// Copies one lane of as many solutions.
  void take(int l, const Solutions& other);
  /// Keeps the columns apart and in range. The elimination tells how that went.
  void renormalise(ColumnElimination<T>& elimination);
  /// The factor in front of the stored columns.
  Big factor(int l) const;
  /// The exterior product of as many solutions as they have components.
  PerLane<T, Big> determinant() &&;
};

}  // namespace qnmasym::inline ode
