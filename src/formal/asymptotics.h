#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formal/assumptions.h"
#include "formal/residual.h"
#include "formal/solutions.h"
#include "system/system.h"

namespace qnmasym::inline formal {

/// How many orders `Asymptotics::longer` adds.
constexpr int look_ahead = 3;

struct AsymptoticsRequest {
  Point point;
  int order = 3;
  bool steps = false, verify = false;
  bool leading = false;                       // look a little past the order for unknowns that start later
  std::optional<std::string> normalise = {};  // the unknown whose series starts at 1
};

/// All that is said of a system at one point.
struct Asymptotics {
  AsymptoticsRequest request;
  Expansion expansion;
  std::vector<FormalSolution> solutions;  // `derived` holds the eliminated unknowns
  std::vector<FormalSolution> longer;     // the same to a higher order, if that was needed for `leading`
  std::vector<Assumption> assumptions;
  std::vector<ReductionStep> steps;  // if asked for
  std::vector<Residual> residuals;   // one to a solution, if asked for
  std::vector<std::string> notes;    // for standard error
};

Asymptotics asymptotics(const System& system, const AsymptoticsRequest& request);

}  // namespace qnmasym::inline formal
