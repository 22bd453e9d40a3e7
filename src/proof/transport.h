#pragma once

#include <vector>

#include "proof/frequency_function.h"
#include "proof/local_series.h"

namespace qnmasym::inline proof {

/// The rows of a matrix on one disc of frequencies.
SeriesEquation on_disc(const RationalMatrix& matrix, const FrequencyDisc& disc);

/// Of a polynomial in x = scale u, the coefficients in u.
ModelPolynomial rescaled(ModelPolynomial polynomial, const Ball& scale);

/// The radius, up to `limit`, at which the later terms of a polynomial add up to this share of the constant
/// one. It is a guess, and 0 if the constant term may vanish.
double quiet_radius(const ModelPolynomial& polynomial, double share, double limit);

/// Some solutions of dY/dr = M Y as columns, up to one factor that is analytic in the frequency and has no
/// zero. They are kept as a product of matrices, which is multiplied out in pairs so that the errors wrap
/// only a few times.
class Transport {
 public:
  Transport(ModelMatrix columns, Ball position, long bits) : position_(std::move(position)), bits_(bits) {
    factors_.push_back(std::move(columns));
  }

  /// Continues them along the straight line. `matrix` is M. Throws Unproved.
  void go_to(const Ball& target, const SeriesEquation& matrix);
  void apply(ModelMatrix matrix) { factors_.push_back(std::move(matrix)); }
  const Ball& position() const { return position_; }
  ModelMatrix columns() const { return product(0, factors_.size()); }

 private:
  /// Returns whether it has arrived.
  bool step_towards(const Ball& target, const SeriesEquation& matrix);
  ModelMatrix product(size_t begin, size_t end) const;

  std::vector<ModelMatrix> factors_;  // the first acts first
  Ball position_;
  long bits_;
};

}  // namespace qnmasym::inline proof
