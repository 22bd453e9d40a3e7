#pragma once

#include <vector>

#include "modes/spectrum.h"
#include "proof/matching_function.h"

namespace qnmasym::inline proof {

/// A disc that is said to hold zeros.
struct ZeroDisc {
  Ball centre;
  Wide radius = 0;
  Wide outer_radius = 0;  // within which there are no others
  int multiplicity = 1;
};

/// For each disc, why it is not proved; empty if it is.
std::vector<std::string> prove_discs(MatchingFunction& function, const std::vector<ZeroDisc>& discs,
                                     int threads);

/// Proves that the area holds no zeros but those of the proved discs, outside the rectangles `avoided` and
/// the ones returned. These are no wider than `hole`, and lie round points where the local solutions are
/// singular. Throws Unproved.
std::vector<Rectangle> prove_count(MatchingFunction& function, const Rectangle& area,
                                   const std::vector<Rectangle>& avoided, const std::vector<ZeroDisc>& discs,
                                   double hole, int threads);

}  // namespace qnmasym::inline proof
