#pragma once

#include <vector>

#include "roots/zero_finder.h"

namespace qnmasym::inline modes {

/// A function that is real on the real axis, up to a constant and its known factors, has a zero wherever it
/// changes sign. If it does so as often as a box has zeros, all of them are real, and none needs to be
/// located. Returns the parts of a strip along the axis for which that is not shown. The finder must cover
/// it. Throws ComputeError.
std::vector<Rectangle> parts_beside_levels(const AnalyticFunction& function, ZeroFinder& finder,
                                           const Rectangle& strip);

}  // namespace qnmasym::inline modes
