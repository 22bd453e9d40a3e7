#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ode/solutions.h"

// Solutions at a match: rows [P Q], given by columns, with P Y + Q X = 0 for the Y left behind and the X
// ahead.
namespace qnmasym::inline boundary {

/// The columns of a single solution, with its factor.
template <class T>
Dense<T> with_its_factor(Solutions<T> one) {
  Size<T> twos;
  for (int l = 0; l < T::width; ++l) {
    using Lane = decltype(lane(twos, l));
    set_lane(twos, l, wide::ldexp(Lane{1}, static_cast<int>(one.exponent[l])));
  }
  const T factor = exp_of(one.log_factor).scaled(twos);
  for (T& entry : one.columns.entries) entry = entry * factor;
  return std::move(one.columns);
}

/// A basis of the kernel of a matrix whose rank is taken to be `rank`.
template <class T>
Dense<T> kernel_of(const Dense<T>& a, int rank) {
  const int all = a.columns();
  Dense<T> both = stacked(a, identity<T>(all)), basis(all, all - rank);
  ColumnElimination<T>()(both, a.rows, rank);
  for (int c = rank; c < all; ++c) std::copy_n(&both(a.rows, c), all, &basis(0, c - rank));
  return basis;
}

template <class T>
Dense<T> rows_of(const Dense<T>& a, int first, int count) {
  Dense<T> part(count, a.columns());
  for (int c = 0; c < part.columns(); ++c) std::copy_n(&a(first, c), count, &part(0, c));
  return part;
}

/// [P S, Q], for the columns S.
template <class T>
Dense<T> match_on(const std::vector<T>& rows, int count, const Dense<T>& behind) {
  Dense<T> first(count, 0);
  const auto split = rows.begin() + static_cast<long>(count) * behind.rows;
  first.entries.assign(rows.begin(), split);
  Dense<T> both = first * behind;
  both.entries.insert(both.entries.end(), split, rows.end());
  return both;
}

/// Replaces solutions by the X that fit some combination of them: the kernel of [P S, Q]. With the product of
/// the pivots as their factor, their exterior product is a polynomial in the entries, as Laplace's expansion
/// of the whole determinant has it.
template <class T>
void cross_match(Solutions<T>& solutions, const std::vector<T>& rows, int count) {
  const Dense<T> conditions = match_on(rows, count, solutions.columns);
  const int all = conditions.columns(), size = all - solutions.columns.columns();
  Dense<T> ahead(size, all);
  for (int i = 0; i < size; ++i) ahead(i, all - size + i) = 1.0;
  Dense<T> both = stacked(conditions, ahead);
  solutions.columns = Dense<T>(size, std::max(0, all - count));
  if (all < count) return;  // a lane has failed, and brought no solutions

  ColumnElimination<T> elimination;
  elimination(both, count, count);
  T product = T(1.0).scaled(elimination.sign() * elimination.row_sign());
  for (int c = 0; c < count; ++c) product = product * elimination.in_pivot_row(both, c, c);
  solutions.log_factor += log_of(product);
  for (int c = count; c < all; ++c) std::copy_n(&both(count, c), size, &solutions.columns(0, c - count));
  for (int l = 0; l < T::width; ++l) {
    if (!elimination.succeeded(l))
      solutions.fail(l, "the conditions of a match and of a boundary are dependent there");
  }
}

}  // namespace qnmasym::inline boundary
