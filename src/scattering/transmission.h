#pragma once

#include <span>
#include <string>
#include <vector>

#include "modes/solver.h"
#include "scattering/estimate.h"

// Transmission and reflection without a flux formula.
//
// Let L1, E1, L2 and E2 be the spaces of the waves that leave and enter at each boundary. A wave of E2 splits
// into parts in L1 and L2. Each part splits again between E1 and E2, which is the scattering run backwards.
// The way back to E2 through L1 is the operator T, that through L2 is R, and T + R = 1. Where a flux is
// conserved, the backward scattering is the adjoint, so T = t^+ t and R = r^+ r. The spaces alone enter, so
// no gauge and no normalisation does. For one field, R is the cross ratio of four lines.
namespace qnmasym::inline scattering {

struct Channel {
  Estimate transmission, reflection;  // real
};

struct Scattered {
  std::vector<Channel> channels;  // by falling transmission; none if it failed
  std::vector<std::string> notes;
  std::string failure;  // with channels, it says which digits they lack
};

/// Throws ComputeError if a boundary has no waves.
void require_scattering(const ModeProblem& problem);

/// At real frequencies, which share vector lanes. Throws as require_scattering does.
std::vector<Scattered> scatter(const ModeProblem& problem, std::span<const Scalar> frequencies,
                               Digits digits);

}  // namespace qnmasym::inline scattering
