#pragma once

#include <vector>

#include "modes/formulas.h"
#include "system/system.h"

namespace qnmasym::inline modes {

/// The system in the variable u that suits one boundary, compiled for Taylor steps:
/// q_i(u) dY_i/du = sum of P_ij(u) Y_j, with polynomials in u and in the frequency.
///
/// The region lies along the real axis. A finite regular boundary r0 is at u = 0, with u = sign (r - r0). Any
/// other is at u = +infinity, with u = sign r, or u = sign/(r - r0) at a finite irregular one.
struct Chart {
  /// A polynomial, as a range of `coefficients`.
  struct Entry {
    int column = 0, first = 0, count = 0;
  };
  struct Row {
    Entry denominator;
    std::vector<Entry> entries;
    std::vector<int> offsets;  // into the history of a Taylor step, for all coefficients after the first
  };

  Chart(const System& system, const Point& point, int sign, bool irregular);

  int size() const { return static_cast<int>(rows.size()); }
  /// The u of a value of r.
  template <class T>
  T coordinate(const T& r, const Evaluator& evaluate, const Effort& effort) const {
    const T shifted = (r - evaluate(position, effort, T())[0]) * static_cast<double>(sign);
    return inverted ? T(1.0) / shifted : shifted;
  }
  Complex coordinate(Complex r, const Evaluator& evaluate) const;
  /// The inverse of coordinate().
  Complex variable(Complex u, const Evaluator& evaluate) const;
  /// The matrix of dY/du, row by row, from the values of `coefficients`.
  std::vector<Complex> matrix(const std::vector<Complex>& values, Complex u) const;

  int sign;
  bool far;           // whether the boundary is at u = infinity
  bool inverted;      // whether u = sign/(r - r0)
  Formulas position;  // r0, or 0 at infinity
  std::vector<Row> rows;
  Formulas coefficients;
  int depth = 1;  // how many earlier terms the recurrence of a step reads
  /// The polynomials in u whose zeros are the other singular points, by whether they move with the frequency.
  std::vector<Formulas> fixed_poles, moving_poles;
};

/// The zeros of the polynomials.
std::vector<Complex> poles_at(const std::vector<Formulas>& polynomials, const Evaluator& evaluate,
                              Complex omega);

}  // namespace qnmasym::inline modes
