#pragma once

#include <cstdint>
#include <vector>

#include "modes/end.h"

namespace qnmasym::inline modes {

/// The matching determinant D(omega): the solutions kept at both boundaries, side by side at the matching
/// point.
class Determinant {
 public:
  /// One side alone is completed with fixed columns. That shows the poles and zeros that it brings by itself.
  enum class Part : std::uint8_t { first, second, both };

  struct Measured {
    Big value;
    Effort effort;  // that gave the value
    long loss;      // the bits by which the value falls short of the effort
  };

  /// Throws ComputeError if the boundary conditions define none.
  explicit Determinant(const Problem& problem);

  const Problem& problem() const { return problem_; }
  const End& end(int side) const { return ends_[side]; }
  double scale() const { return problem_.layout.scale; }

  /// The distance over which D may change its character: the scale, or less beside a branch point.
  double scale_at(Complex omega) const;

  /// Zero if it cannot be evaluated at this effort.
  Big operator()(const Big& omega, const Effort& effort, Part part = Part::both) const;
  /// A value whose two variants agree to `bits`, starting from a guess at the loss. Throws ComputeError.
  Measured measure(const Big& omega, long bits, long loss, Part part = Part::both) const;

 private:
  const Problem& problem_;
  std::vector<End> ends_;
};

/// The principal logarithm, in double precision whatever the size.
Complex quick_log(const Big& value);

}  // namespace qnmasym::inline modes
