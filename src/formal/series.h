#pragma once

#include <functional>
#include <map>
#include <memory>

#include "formal/local_system.h"

namespace qnmasym::inline formal {

/// The Laurent series A(t) of a system t dY/dt = A(t) Y. A term is computed when it is first read, so no
/// transformation can run out of terms. Copies share their terms.
class MatrixSeries {
 public:
  /// `term` is asked only for powers from `lowest` on.
  MatrixSeries(int size, int lowest, std::function<Matrix(int)> term);
  explicit MatrixSeries(const LocalSystem& system);

  int size() const { return state_->zero.rows(); }
  const Matrix& operator[](int power) const;
  /// The order of the pole; 0 if there is none.
  int pole() const;
  const Matrix& leading() const { return (*this)[-pole()]; }

  /// The system for inverse Y, where `basis` is constant.
  MatrixSeries conjugated(const Matrix& basis, const Matrix& inverse) const;
  /// A - coefficient t^power
  MatrixSeries shifted(const Scalar& coefficient, int power) const;
  /// The system in a new variable s, with t = scale s^degree.
  MatrixSeries ramified(const Scalar& scale, int degree) const;

 private:
  struct State {
    Matrix zero;
    int lowest;
    std::function<Matrix(int)> term;
    std::map<int, Matrix> known;
  };
  std::shared_ptr<State> state_;
};

}  // namespace qnmasym::inline formal
