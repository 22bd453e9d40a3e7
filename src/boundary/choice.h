#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "boundary/continuation.h"
#include "boundary/dominance.h"

// Which local solutions a condition keeps, at one frequency high above the real axis.
namespace qnmasym::inline boundary {

/// Whether a local solution is a wave, and which way it crosses the boundary of the region.
enum class Wave : std::uint8_t { none, leaving, entering };

struct JudgedSolution {
  Member member;
  Wave wave = Wave::none;
  int wave_level = 0;  // the index of the rate that makes it a wave
  bool kept = false;
};

/// All local solutions, the smallest first. A wave that leaves falls off faster on the branches `after`,
/// which are those `before` at twice the Im omega. In ingoing coordinates one wave stands still, and then
/// each is judged against the mean of all.
std::vector<JudgedSolution> with_directions(const BoundaryAlgebra& side,
                                            const std::vector<LocalBranch>& before,
                                            const std::vector<LocalBranch>& after);

/// Down a potential that falls without bound, waves oscillate ever faster whatever the frequency. It tells
/// their direction only through the local wave numbers, as a group velocity.
void orient_oscillations(const BoundaryAlgebra& side, const Evaluator& evaluate, const BranchSet& set,
                         std::vector<JudgedSolution>& solutions);

/// Marks those that the condition keeps. Returns why it selects nothing, if so.
std::string choose(const BoundaryAlgebra& side, const std::vector<LocalBranch>& branches,
                   std::vector<JudgedSolution>& solutions);

}  // namespace qnmasym::inline boundary
