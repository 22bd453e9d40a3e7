#pragma once

#include <array>
#include <string>
#include <vector>

#include "modes/problem.h"

namespace qnmasym::inline modes {

/// The system for y(s), where Y_i = (factors of the solutions kept at both boundaries) y_i(s) and -1 < s < 1.
/// At a mode, y is smooth up to both ends.
///
/// Towards an irregular infinity s runs along a ray in the complex plane of r, where the waves with Re omega
/// > 0 fall off.
class FactoredSystem {
 public:
  explicit FactoredSystem(const Problem& problem);

  /// Why the method does not apply; empty if it does.
  const std::string& obstacle() const { return obstacle_; }
  int size() const { return problem_.model->system.size(); }
  /// Bounds for equations(), once each row is cleared of powers of 1 + s and 1 - s.
  int degree_in_omega() const { return std::max(degree_, 1); }
  int degree_in_s() const;
  /// q_i dy_i/ds + sum of B_ij y_j = 0: for each row, q_i and then the B_ij.
  std::vector<Complex> equations(double s, Complex omega) const;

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
  Node node_at(double s) const;
  /// d/ds of the logarithm of the factors, without the components' own powers.
  Complex common_rate(const Node& node, Complex omega) const;

  const Problem& problem_;
  std::array<Factor, 2> factors_;  // at s = -1, which is a finite point, and at s = 1
  int degree_ = 0;                 // a bound, in omega
  Complex stretch_;                // r = r0 + stretch (1 + s)/(1 - s) if the second boundary is at infinity
  std::string obstacle_;
};

}  // namespace qnmasym::inline modes
