#pragma once

#include <gtest/gtest.h>

#include <random>

#include "algebra/field/adjoin.h"
#include "algebra/linear/matrix.h"

namespace qnmasym {

/// Seeded random elements of Q(I)(u, v)(sqrt(u + 2), a), with a^3 = 1 + a sqrt(u + 2).
class RandomScalars {
 public:
  explicit RandomScalars(unsigned seed) : random_(seed) {}

  const Symbol u{"u"}, v{"v"};
  const FieldPtr quadratic = extend(ground_field(), {-Scalar(u) - 2, 0}, Root::principal);
  const FieldPtr cubic = extend(quadratic, {-1, -generator(quadratic), 0}, Root::any);

  long between(long least, long most) { return least + static_cast<long>(random_() % (most - least + 1)); }

  /// The first `kinds` of: 1, I, u, v and the two generators.
  Scalar atom(int kinds) {
    const std::vector<Scalar> atoms{1,         Scalar::imaginary_unit(), Scalar(u),
                                    Scalar(v), generator(quadratic),     generator(cubic)};
    return atoms[between(0, kinds - 1)];
  }

  Scalar polynomial(int kinds) {
    Scalar sum;
    for (int k = 0; k < 3; ++k) {
      Scalar term = between(-4, 4);
      for (int j = 0; j < k; ++j) term *= atom(kinds);
      sum += term;
    }
    return sum;
  }

  Scalar nonzero(int kinds) {
    const Scalar value = polynomial(kinds);
    return value.is_zero() ? Scalar(1) : value;
  }

  Matrix matrix(int rows, int columns, int kinds) {
    return Matrix(rows, columns).map([&](const Scalar&) { return polynomial(kinds); });
  }

 private:
  std::mt19937 random_;
};

}  // namespace qnmasym
