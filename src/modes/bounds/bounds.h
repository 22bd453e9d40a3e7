#pragma once

#include <optional>
#include <string>

#include "modes/bounds/interfaces.h"

namespace qnmasym::inline modes {

/// Where the zeros of the determinant can be, from the form of the equations at large frequencies.
class Bounds {
 public:
  /// The problem must outlive it.
  explicit Bounds(const NumericProblem& problem);

  /// Why the equations bound no zeros in a direction, if that is so. Otherwise they grow in number there
  /// without end, or reach() holds.
  std::optional<std::string> obstacle(Complex direction) const;
  /// The layout's reach, or more if a wall may hide a well. The direction is I, -1 or 1.
  double reach(Complex direction);
  /// A frequency above any at which a break or a condition may bind a state; 0 if none can past `reach`.
  double binding_frequency(Complex direction, double reach);
  /// How wide a frame must be to hold all zeros that are less damped than `damping`, from `width` on. It is
  /// infinite if there is no end to them. A `sign` of -1 means those left of the imaginary axis.
  double trapping_width(double damping, double width, int sign);

 private:
  const NumericProblem& problem_;
  LocalWaves waves_;
  Interfaces interfaces_;
};

}  // namespace qnmasym::inline modes
