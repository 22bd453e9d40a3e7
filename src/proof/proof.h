#pragma once

#include <functional>
#include <vector>

#include "modes/solver.h"

namespace qnmasym::inline proof {

/// What docs/proofs.md calls the theorem.
struct Proof {
  std::vector<bool> modes;  // whether each disc holds exactly its multiplicity of zeros
  bool count = false;       // whether Spectrum::counted, less its omissions, holds no others
};

/// The largest error with which a mode is printed, about its rounded value.
using PrintedError = std::function<Wide(const Mode&)>;

/// Takes the spectrum for a guess, and proves it. `counted` may shrink and the omissions may grow, to what
/// the count is about. What is not proved goes to `missing`, with the reason.
Proof prove(const System& system, const ModeProblem& problem, const ModeRequest& request,
            const PrintedError& printed, Spectrum& spectrum);

}  // namespace qnmasym::inline proof
