#pragma once

#include <array>
#include <string>
#include <vector>

#include "modes/problem.h"

namespace qnmasym {

/// The spectral stage: Y_i = (factors of the kept solutions at both boundaries) y_i(s), with y_i a polynomial
/// that satisfies the system at the Chebyshev points of -1 < s < 1. That is a polynomial eigenproblem in
/// omega.
///
/// Towards an irregular infinity s runs along a ray in the complex plane of r, where the waves with Re omega
/// > 0 fall off.
class Collocation {
 public:
  explicit Collocation(const Problem& problem);

  /// Why the method does not apply; empty if it does.
  const std::string& obstacle() const { return obstacle_; }
  /// The finite eigenvalues, least damped first. Throws InputError past the limit of size.
  std::vector<Complex> eigenvalues(int resolution) const;

 private:
  /// The factor at one boundary: that of a branch, and a further power for each component.
  struct Factor {
    const Side* side = nullptr;
    Branch branch;
    std::vector<Complex> powers;
  };
  struct Node {
    double s;
    Complex r, slope;  // dr/ds
  };

  std::string find_factor(const Side& side, const Selection& selection, Factor& factor);
  double tilt() const;
  Node node(double s) const;
  /// d/ds of the logarithm of the factors, without the components' own powers.
  Complex common_rate(const Node& node, Complex omega) const;
  /// q(s) dy/ds + B(s) y = 0 at a node: the n values of q, then B row by row.
  std::vector<Complex> equations(const Node& node, Complex omega) const;

  const Problem& problem_;
  std::array<Factor, 2> factors_;  // at s = -1, which is a finite point, and at s = 1
  int degree_ = 0;                 // a bound, in omega
  Complex stretch_;                // r = r0 + stretch (1 + s)/(1 - s) if the second boundary is at infinity
  std::string obstacle_;
};

}  // namespace qnmasym
