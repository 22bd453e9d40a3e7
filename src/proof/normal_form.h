#pragma once

#include <vector>

#include "formal/solutions.h"

// The exact algebra at a boundary t = 0. The gauge is made of the exact formal solutions, and the form
// that it gives is checked by substitution. What is out of scope is thrown as a ComputeError.
namespace qnmasym::inline proof {

/// With Y = gauge W:  t dW/dt = (diag(rates) + rest) W, where `rest` is finite at t = 0.
///
/// Among the components whose rate is that of a kept one, rest(0) is upper triangular. A kept component has
/// nothing above its diagonal entry there, so it starts a solution: the formal one that was asked for.
struct NormalForm {
  Matrix gauge;  // polynomial in t and 1/t
  Matrix rest;
  Scalar leading_determinant;  // of the gauge, in powers of t
};

/// The formal solutions of dY/dt = matrix Y, all over one field.
class FormalBoundary {
 public:
  FormalBoundary(Matrix matrix, Symbol t, const FieldPtr& constants);

  const FieldPtr& field() const { return problem_.field; }
  const std::vector<FormalSolution>& solutions() const { return solutions_; }
  /// t times the derivative of a solution's exponential part, as a polynomial in 1/t.
  const Polynomial& rate(size_t solution) const { return rates_[solution]; }
  /// Whether two solutions have one exponential part, and powers that differ by an integer.
  bool are_related(size_t a, size_t b) const;

  /// Component k belongs to the solution order[k], and kept[k] is about that. Of related solutions, the
  /// smaller come first.
  NormalForm normal_form(const std::vector<size_t>& order, const std::vector<bool>& kept) const;

 private:
  /// How the solutions are cut short to make the columns of a gauge.
  struct Truncation {
    std::vector<long> shifts, depths;  // by column
    std::vector<long> row_powers;      // the lowest in each row
  };
  Truncation truncation(const std::vector<size_t>& order, const std::vector<bool>& kept) const;
  std::optional<NormalForm> checked(const std::vector<size_t>& order, const std::vector<bool>& kept,
                                    const Truncation& truncation) const;

  LocalProblem problem_;
  Expansion expansion_;
  std::vector<FormalSolution> solutions_;
  std::vector<Polynomial> rates_;
};

/// The lowest power of t; large for zero.
long lowest_power(const Scalar& value, Symbol t);

}  // namespace qnmasym::inline proof
