#pragma once

#include <vector>

#include "modes/spectrum.h"

namespace qnmasym::inline modes {

/// Modes whose damping cannot be told apart are ordered by |Re omega|, and those whose real parts cannot by
/// their damping.
void sort_modes(std::vector<Mode>& modes, Ranking ranking = Ranking::least_damped);

/// Whether the mirror image -conj(omega) of every mode is a mode too, within the errors.
bool is_mirrored(const std::vector<Mode>& modes);

/// Sets to zero the parts that are zero by symmetry, and flags growth.
void settle(Mode& mode, bool symmetric);

/// The same for the imaginary part of a simple zero, if the zeros are symmetric about the real axis.
void make_real(Mode& mode);

/// Keeps one of each mirror pair.
void fold(std::vector<Mode>& modes);

}  // namespace qnmasym::inline modes
