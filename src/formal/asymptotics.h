#pragma once

#include <vector>

#include "formal/assumptions.h"
#include "formal/residual.h"
#include "formal/solutions.h"
#include "language/system.h"

namespace qnmasym {

struct AsymptoticsRequest {
  Point point;
  int order = 3;
  bool steps = false, verify = false;
};

/// All that is said of a system at one point.
struct Asymptotics {
  AsymptoticsRequest request;
  Expansion expansion;
  std::vector<FormalSolution> solutions;  // `derived` holds the eliminated unknowns
  std::vector<Assumption> assumptions;
  std::vector<ReductionStep> steps;  // if asked for
  std::vector<Residual> residuals;   // one to a solution, if asked for
};

Asymptotics asymptotics(const System& system, const AsymptoticsRequest& request);

}  // namespace qnmasym
