#pragma once

#include "system/variable_change.h"

namespace qnmasym::inline system {

/// Replaces the points and boundaries of a system, still in its old variable, by their places in the new one.
/// The boundaries are kept only if the change maps the interval between them one to one onto an interval;
/// whatever is left out gets a note.
void map_points(System& system, const VariableChange& change);

}  // namespace qnmasym::inline system
