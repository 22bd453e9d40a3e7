#pragma once

#include <array>
#include <string>
#include <vector>

#include "boundary/selection.h"

namespace qnmasym::inline spectral {

/// The system for y(s), where Y_i = (factors of the solutions kept at both boundaries) y_i(s) and -1 < s < 1.
/// At a mode, y is smooth up to both ends.
///
/// Towards an irregular infinity s runs along a ray in the complex plane of r, where the waves with Re omega
/// > 0 fall off.
class FactoredSystem {
 public:
  /// The first three must outlive it. `length` is a typical distance.
  FactoredSystem(const std::vector<BoundaryAlgebra>& sides, const std::vector<Selection>& selections,
                 const Evaluator& evaluate, double length);

  /// Why the method does not apply; empty if it does.
  const std::string& obstacle() const { return obstacle_; }
  int size() const { return size_; }
  /// Bounds for equations(), once each row is cleared of powers of 1 + s and 1 - s.
  int degree_in_omega() const { return std::max(degree_, 1); }
  int degree_in_s() const;
  /// q_i dy_i/ds + sum of B_ij y_j = 0: for each row, q_i and then the B_ij.
  std::vector<Complex> equations(double s, Complex omega) const;

 private:
  /// The factor at one boundary: that of a branch, and a further power for each component.
  struct EndFactor {
    const BoundaryAlgebra* side = nullptr;
    double origin = 0;
    LocalBranch branch;
    std::vector<Complex> powers;
  };
  struct Node {
    double s;
    Complex r, slope;  // dr/ds
  };

  std::string find_factor(const BoundaryAlgebra& side, const Selection& selection, EndFactor& factor);
  const RationalSource& source() const { return *factors_[0].side->segments[0].rational(); }
  double tilt() const;
  Node node_at(double s) const;
  /// d/ds of the logarithm of the factors, without the components' own powers.
  Complex common_rate(const Node& node, Complex omega) const;

  const Evaluator& evaluate_;
  int size_;
  std::array<EndFactor, 2> factors_;  // at s = -1, which is a finite point, and at s = 1
  int degree_ = 0;                    // a bound, in omega
  Complex stretch_;  // r = r0 + stretch (1 + s)/(1 - s) if the second boundary is at infinity
  std::string obstacle_;
};

}  // namespace qnmasym::inline spectral
