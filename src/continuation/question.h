#pragma once

#include <string>
#include <vector>

#include "language/semantics/load.h"
#include "scattering/mode_quantities.h"

namespace qnmasym::inline continuation {

/// What fixes the parameters that are solved for. The equations are the requested expressions under --solve,
/// and what has the extremum is the one under `objective`.
struct Target {
  std::vector<std::string> solved_for;  // by the equations
  std::vector<std::string> varied;      // to the extremum
  bool merges = false;                  // a further equation: the mode meets its nearest neighbour
  std::string objective;                // --minimise, --maximise or nothing

  bool empty() const { return solved_for.empty() && varied.empty(); }
  std::vector<std::string> unknowns() const {
    std::vector<std::string> all = solved_for;
    all.insert(all.end(), varied.begin(), varied.end());
    return all;
  }
};

constexpr int highest_series_order = 100;

/// Each has two requested expressions under --series: the parameter, and the centre.
struct SeriesRequest {
  std::string name;
  int order = 0;
};

/// What is asked of a file besides the search for its modes.
struct Question {
  std::vector<Setting> expressions;  // as in LoadOptions
  QuantityRequest quantities;
  std::vector<SeriesRequest> series;
  Target target;

  /// The quantities that each mode will have. Only their kinds and names are set. Throws InputError if the
  /// system cannot have one.
  std::vector<Quantity> expected(const System& system) const;
};

}  // namespace qnmasym::inline continuation
