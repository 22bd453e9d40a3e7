#pragma once

#include "algebra/linear/linear.h"
#include "formal/expansion.h"

namespace qnmasym::inline formal {

/// The coefficients of log(t)^j / j! at one power of t. There is at least one.
using LogTerms = std::vector<Matrix>;

/// Generates a family's series term by term. The block and the family must outlive it.
class FamilyRecurrence {
 public:
  /// Runs up to the last offset, past which the terms are fixed by those before.
  FamilyRecurrence(const Block& block, const Family& family);

  const FamilySeries& terms() const { return terms_; }
  void extend(int count);
  /// Goes on with these combinations of the solutions.
  void combine(const Matrix& columns);
  /// The term m of T Z.
  LogTerms gauged(int m);

 private:
  LogTerms right_side(int m) const;
  LogTerms solve_resonant(const Scalar& s, const LogTerms& right, int first, int count) const;
  Matrix finite_inverse(const Scalar& s) const;
  Matrix infinite_inverse(const Scalar& s) const;

  const Block& block_;
  const Family& family_;
  int size_, finite_, columns_;
  Matrix nilpotent_;
  std::vector<Matrix> adjugate_;  // of s - J
  FamilySeries terms_;
};

}  // namespace qnmasym::inline formal
