#pragma once

#include <vector>

#include "numeric/ball.h"

namespace qnmasym::inline modes {

/// A local dispersion relation. Its roots are the rates q with which solutions exp(q s) vary, where s
/// measures r in some length.
struct Dispersion {
  /// The logarithms of the coefficients of the monic polynomial with the roots q - mean, the constant one
  /// first. Empty if they are not known.
  std::vector<Complex> logs;
  /// That of its value at I. For a Schroedinger equation the value is length^2 (omega^2 - V) - 1.
  Complex log_for_longest_wave;
  Complex mean;

  bool is_known() const { return !logs.empty(); }
  /// q - mean
  std::vector<Complex> rates() const;
  /// The logarithm of the size that roots of these moduli allow each coefficient, and at least 0: the Newton
  /// polygon.
  std::vector<double> envelope() const;
  /// The logarithm of the largest root's modulus, roughly, and at least 0.
  double log_size() const;
  /// The largest difference of a coefficient from that of another relation, over the other's envelope.
  double distance_from(const Dispersion& other) const;
};

/// The form of a dispersion relation at large frequencies, where each coefficient is a power.
struct PowerLaw {
  Dispersion sample;
  Complex frequency;           // of the sample
  std::vector<double> powers;  // of its envelope

  /// Without a mean.
  Dispersion at(Complex omega) const;
};

}  // namespace qnmasym::inline modes
