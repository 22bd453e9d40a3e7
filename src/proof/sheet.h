#pragma once

#include <vector>

#include "proof/frequency_function.h"

namespace qnmasym::inline proof {

/// A direction in which the dropped solutions outgrow the kept ones, and the signs of the square roots.
struct Bearing {
  double angle = 0;  // of the ray t = |t| exp(I angle)
  std::vector<Complex> roots = {};
};

/// A dropped solution over a kept one goes as exp(rate/(order t^order) + ...).
struct Contest {
  FrequencyFunction rate;
  int order;
};

/// Follows the square roots, and the ray along which the kept solutions are recessive, through the plane of
/// the frequency. While the ray turns within the sector where they are, they continue analytically.
class Sheet {
 public:
  /// The roots are those of the storeys above field.constants, up to `top`.
  Sheet(const FrequencyField& field, const FieldPtr& top);

  /// With the roots that are nearer to the guesses, or with any if there are none.
  FrequencyDisc disc(const Ball& centre, const Ball& radius, const std::vector<Complex>& guesses) const;
  /// The guesses that give this disc's roots again, about its point d.
  std::vector<Complex> guesses(const FrequencyDisc& disc, const Ball& d) const;

  /// Whether the ray is inside the sector, for every frequency in the disc.
  static bool is_recessive(const std::vector<Contest>& contests, const FrequencyDisc& disc, double angle);
  /// The most by which a ray may turn at once: two recessive ones so near lie in one sector.
  static double widest_turn(const std::vector<Contest>& contests);
  /// The bearing at the end of a polygon, from the one at its start. Throws Unproved.
  Bearing followed(const std::vector<Contest>& contests, Bearing bearing,
                   const std::vector<Complex>& polygon) const;

 private:
  struct Quadratic {
    FrequencyFunction centre, discriminant;  // the root is centre + sqrt(discriminant)
  };
  std::vector<Quadratic> quadratics_;
};

}  // namespace qnmasym::inline proof
