#pragma once

#include <vector>

#include "formal/recurrence.h"

namespace qnmasym::inline formal {

/// Recombines the solutions so that their leading terms in Y differ and each has the lowest power of the
/// logarithm that it can. Returns the index of the first term of each, in ascending order.
std::vector<int> echelonise(FamilyRecurrence& recurrence);

}  // namespace qnmasym::inline formal
