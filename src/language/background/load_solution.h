#pragma once

#include <array>
#include <string>
#include <utility>
#include <vector>

#include "language/semantics/load.h"

namespace qnmasym::inline language {

/// The values hold atoms of tables, whose alternatives give their errors.
struct BackgroundSolution {
  std::vector<std::pair<std::string, Scalar>> constants, unknowns;
  std::array<Point, 2> ends;
  double scale = 1;  // a typical distance, if an end is infinite
};

struct LoadedBackground {
  /// Of the file without its perturbations. It has the parameters, and the reports that need no mode.
  System system;
  BackgroundSolution solution;
};

/// Solves a file's background. Throws InputError if it has none, and ComputeError if that does not converge.
LoadedBackground load_solved_background(const Source& source, LoadOptions options);

}  // namespace qnmasym::inline language
