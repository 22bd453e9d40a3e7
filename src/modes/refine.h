#pragma once

#include <vector>

#include "modes/polish.h"
#include "modes/special_points.h"

namespace qnmasym::inline modes {

/// Zeros too close together to be refined one by one.
using Cluster = std::vector<Zero>;
std::vector<Cluster> clustered(const std::vector<Zero>& zeros, const Determinant& determinant);

/// The bits of working precision for a relative error of 10^-digits, before any loss.
long bits_for(int digits);

/// Refines zeros until a second evaluation, which shares no rounding and no path with the first, confirms
/// them.
class Refiner {
 public:
  /// `others` are the special points and the zeros outside the cluster.
  Refiner(const Determinant& determinant, std::vector<SpecialPoints::Factor> others, int digits);

  /// The modes of a cluster, whose multiplicities add up to its size. Throws ComputeError.
  std::vector<Mode> operator()(const Cluster& cluster) const;

 private:
  long double target(const Big& omega) const;
  /// The determinant's value without the other factors near omega's cluster.
  Big regularised(const Big& value, const Big& omega, Complex home) const;
  Mode simple(const Zero& zero) const;
  /// The Taylor polynomial of degree `count` in (omega - centre)/radius, made monic.
  std::vector<Big> local_polynomial(const Big& centre, long double radius, int count, long bits,
                                    long& loss) const;
  /// `count` zeros within `radius` of the centre, with no others within `clearance`.
  void resolve(Big centre, long double radius, int count, long double clearance, long loss,
               std::vector<Mode>& modes) const;

  const Determinant& determinant_;
  std::vector<SpecialPoints::Factor> others_;
  long double tolerance_;
  long bits_;
};

/// Refines a mode that is already known. A multiple one may part. Throws ComputeError.
std::vector<Mode> refined_again(const Determinant& determinant, const Mode& mode, int digits);

}  // namespace qnmasym::inline modes
