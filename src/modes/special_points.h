#pragma once

#include <vector>

#include "modes/determinant.h"
#include "modes/spectrum.h"

namespace qnmasym::inline modes {

/// The poles and zeros of the determinant that are no modes, and the parts of the plane where it is not
/// analytic.
///
/// The algebra says where they can be: at resonances between exponents, where a divisor of the reduction
/// vanishes, where the matrix is singular, and where a singular point meets the matching point. The order at
/// each is measured, for each side alone, so that a mode on such a point survives and none is planted.
class SpecialPoints {
 public:
  /// D behaves as (omega - at)^order.
  struct Factor {
    Big at;
    int order;
  };

  /// Positions are exact to `bits`.
  SpecialPoints(const Determinant& determinant, long bits, int threads);

  /// Measures the points in and near a rectangle.
  void cover(const Rectangle& rectangle);
  const std::vector<Factor>& factors() const { return factors_; }
  /// Those of zero size are single points, where the determinant is analytic but says nothing.
  const std::vector<Omission>& omissions() const { return omissions_; }
  std::vector<Rectangle> holes() const;

 private:
  struct Suspect {
    Big at;
    std::array<bool, 2> sides{};
    bool whole = false;          // the sides cannot be told apart
    bool only_resonance = true;  // nothing but the series at the boundary is singular there
    double keep_off = 0;         // how near the determinant can be evaluated
    bool branch_point = false, singular_matrix = false, measured = false;
  };

  Suspect& suspect_at(const Ball& omega);
  void add_cuts();
  /// Leaves out the frequencies at which a singular point runs off towards an irregular boundary.
  void fence_runaways();
  void add_resonances(int side, const Rectangle& area);
  bool is_resonance(int side, int family, Complex omega, int m) const;
  /// NaN if it is no integer.
  double order_at(const Suspect& suspect) const;

  const Determinant& determinant_;
  const Problem& problem_;
  long bits_;
  int threads_;
  double margin_;  // half the width of a strip along a cut
  std::vector<Suspect> suspects_;
  std::array<std::vector<int>, 2> next_resonance_;  // for each family
  std::vector<Factor> factors_;
  std::vector<Omission> omissions_;
};

}  // namespace qnmasym::inline modes
