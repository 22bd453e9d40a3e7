#pragma once

#include <optional>
#include <string>
#include <vector>

#include "modes/solver.h"
#include "scattering/estimate.h"

namespace qnmasym::inline scattering {

/// (solutions at the first boundary) = (solutions at the second) C
struct ConnectionMatrix {
  /// By rows. An entry is missing where the sums on the two sides of a Stokes line give different ones.
  std::vector<std::vector<std::optional<Estimate>>> entries;
  /// Their exponential parts are in z = |r - r0|, or |r| at infinity.
  std::vector<BoundaryReport> boundaries;
  std::vector<std::vector<std::string>> scaled_components;  // of each of their solutions
  /// At an ordinary point, the Y of each solution there; otherwise nothing.
  std::vector<std::vector<std::string>> values;
  /// Across a match, or with a closed channel beside waves, there is no C. The rows are then the amplitudes
  /// of the kept solutions, first those of the first boundary, if the second has the amplitude 1 in one of
  /// the solutions `given`, which makes a column, and 0 in the others that it drops.
  bool is_response = false;
  std::vector<size_t> given;
  std::vector<std::string> notes;
  std::string missing;  // digits that tables do not support: exit status 1
};

/// `special` is the problem's system with a value for the frequency. The formal solutions are those of that
/// system, so a resonance brings its logarithm. Throws ComputeError.
ConnectionMatrix connection_matrix(const ModeProblem& problem, const System& special, Digits digits);

}  // namespace qnmasym::inline scattering
