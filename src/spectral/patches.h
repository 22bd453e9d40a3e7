#pragma once

#include <optional>
#include <vector>

#include "spectral/end_behaviour.h"

namespace qnmasym::inline spectral {

/// Coefficients by powers of omega over its scale.
using InFrequency = std::vector<Ball>;

/// The equations of one layer for y(s), where -1 < s < 1 and Y_i = (the factors at the two ends) y_i.
class Patch {
 public:
  /// The factor is null at a point inside the region, where the patch is joined to others.
  struct End {
    Ball position;  // of no use at infinity
    const EndBehaviour* boundary = nullptr;
    const EndFactor* factor = nullptr;
  };

  /// Only the second end may be a far one. Towards that, its coordinate is u0 + stretch (1 + s)/(1 - s).
  Patch(const System& piece, Valuation parameters, double scale, std::array<End, 2> ends, Complex stretch);

  int size() const { return static_cast<int>(rows_.size()); }
  /// Whether equations() are polynomials in s.
  bool is_polynomial() const { return is_polynomial_; }
  /// The dimension of its smooth solutions at a general frequency.
  int freedom() const;
  /// q_i dy_i/ds + sum of B_ij y_j = 0: for each row, q_i and then the B_ij. Each row has a limit at both
  /// ends.
  std::vector<InFrequency> equations(const Ball& s) const;

 private:
  struct Node {
    Ball r, slope;      // dr/ds
    Ball u{}, speed{};  // du/ds, towards a far end
  };
  Node node_at(Ball s) const;
  /// d/ds of the logarithm of the factors, without the components' own powers.
  InFrequency common_rate(const Ball& s, const Node& node) const;

  Symbol variable_;
  mutable Valuation values_;
  double scale_;
  std::array<End, 2> ends_;
  Complex stretch_;
  bool is_polynomial_;
  std::vector<std::vector<Polynomial>> rows_;  // q_i and the P_ij of q_i dY_i/dr = sum of P_ij Y_j
  std::vector<std::array<int, 2>> clearing_;   // of each row: the powers of 1 + s and 1 - s
};

/// A linear condition on the values of the y_i at the ends of patches.
struct JointTerm {
  int patch, end, component;  // the end is s = -1 or 1
  InFrequency coefficient;
};
using Joint = std::vector<JointTerm>;

/// A whole problem as patches. One serves if it can hold both ends. Otherwise each layer is a patch, and that
/// beside a boundary is repeated for each factor there: Y is the sum of those, where each factor is 1.
struct Patchwork {
  struct Units {
    double match;   // a value of r between the boundaries
    double length;  // a typical distance
    double scale;   // a typical frequency
  };

  /// The ends, the lower one first, must outlive it. With `sign` as in EndBehaviour::tilt, or 0 for the real
  /// axis. Throws ComputeError if the method does not apply.
  Patchwork(const System& whole, const std::array<EndBehaviour, 2>& ends, const Valuation& parameters,
            const Units& units, int sign);

  std::vector<Patch> patches;
  std::vector<Joint> joints;
  int intervals = 1;  // that the patches cover
  std::array<double, 2> tilts{};
};

}  // namespace qnmasym::inline spectral
