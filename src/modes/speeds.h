#pragma once

#include <optional>
#include <vector>

#include "numeric/ball.h"

namespace qnmasym::inline modes {

struct NumericProblem;

/// The waves exp(-I omega (t - r/speed)) that the equations have at large frequencies.
struct CharacteristicSpeeds {
  struct Row {
    double r;
    /// Ascending. One is infinite if the wave number grows more slowly than the frequency, as in diffusion or
    /// a constraint, and 0 if it grows faster.
    std::vector<Complex> speeds;
    std::optional<double> tortoise{};  // dr/dr*
  };
  /// A stretch of the axis, whose ends may be those of the whole.
  struct Stretch {
    double from, to;
  };

  std::vector<Row> rows;           // a few, by ascending r
  std::vector<Stretch> imaginary;  // where a speed is not real
  std::vector<Stretch> infinite;   // where one is infinite; that may be a single point
};

CharacteristicSpeeds characteristic_speeds(const NumericProblem& problem);

}  // namespace qnmasym::inline modes
