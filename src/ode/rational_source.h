#pragma once

#include <vector>

#include "ode/coordinate.h"
#include "ode/source.h"

namespace qnmasym::inline ode {

/// A rational system without denominators: q_i(u) dY_i/du = sum of P_ij(u) Y_j, with polynomials in u and in
/// the arguments. Its Taylor series obey a recurrence as deep as their degrees.
class RationalSource : public CoefficientSource {
 public:
  /// A polynomial, as a range of coefficients().
  struct Entry {
    int column = 0, first = 0, count = 0;
  };
  struct Row {
    Entry denominator;
    std::vector<Entry> entries;
  };
  /// The singular points that one irreducible polynomial gives.
  struct Poles {
    Polynomial in_variable;
    Formulas in_coordinate;  // its coefficients
    bool moves;              // with the arguments
  };

  /// The system dY/dr = matrix Y.
  RationalSource(const Matrix& matrix, Symbol variable, const std::vector<Symbol>& arguments,
                 const Coordinate& coordinate);

  int size() const override { return static_cast<int>(rows_.size()); }
  std::vector<Complex> fixed_poles(const Evaluator& evaluate) const override;
  QNMASYM_FOR_EACH_NUMBER(QNMASYM_OVERRIDE_AT)

  const std::vector<Row>& rows() const { return rows_; }
  const Formulas& coefficients() const { return coefficients_; }
  int depth() const { return stencil_.depth(); }
  const std::vector<Poles>& poles() const { return poles_; }
  /// The zeros of poles()[index], in u.
  std::vector<Complex> zeros_of(size_t index, const Evaluator& evaluate, const Arguments& arguments) const;

 private:
  template <class T>
  class Local;
  void add_row(const std::vector<Polynomial>& polynomials);

  std::vector<Row> rows_;
  Formulas coefficients_;
  Stencil stencil_;
  std::vector<int> places_;  // of each coefficient in the order of the stencil; -1 for the q_i(0)
  std::vector<Poles> poles_;
  bool inverted_;
};

}  // namespace qnmasym::inline ode
