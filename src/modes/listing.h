#pragma once

#include <vector>

#include "modes/spectrum.h"

namespace qnmasym::inline modes {

/// Least damped first. Modes whose damping cannot be told apart are ordered by |Re omega|.
void sort_modes(std::vector<Mode>& modes);

/// Whether the mirror image -conj(omega) of every mode is a mode too, within the errors.
bool is_mirrored(const std::vector<Mode>& modes);

/// Sets to zero the parts that are zero by symmetry, and flags growth.
void settle(Mode& mode, bool symmetric);

/// Keeps one of each mirror pair.
void fold(std::vector<Mode>& modes);

}  // namespace qnmasym::inline modes
