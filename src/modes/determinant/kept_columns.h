#pragma once

#include "modes/determinant/determinant.h"

namespace qnmasym::inline modes {

/// A basis of the solutions kept at one boundary, at the matching point and without their norms.
struct KeptColumns {
  Dense<Big> columns;
  const char* failure = nullptr;
};

std::vector<KeptColumns> kept_columns(const Determinant& determinant, int side, std::span<const Probe> probes,
                                      int threads);

}  // namespace qnmasym::inline modes
