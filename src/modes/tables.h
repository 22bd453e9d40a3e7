#pragma once

#include <functional>
#include <optional>

#include "modes/spectrum.h"

// What tables in the coefficients mean for the modes.
namespace qnmasym::inline modes {

bool has_tables(const System& system);

/// The system with a break wherever a table passes from one piece of its fit to the next. Throws ComputeError
/// if a table is needed beyond its range.
System split_at_table_breaks(System system);

/// Finds a mode again with one of the tables' alternatives; none if it is lost.
using AlternativeMode = std::function<std::optional<Mode>(int alternative, const Mode& mode)>;

/// Adds the tables' share to the error of each mode, and says if that leaves fewer digits than were asked.
void add_table_errors(Spectrum& spectrum, const ModeRequest& request, const AlternativeMode& again);

}  // namespace qnmasym::inline modes
