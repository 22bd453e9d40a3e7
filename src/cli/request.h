#pragma once

#include "cli/options.h"
#include "modes/solver.h"
#include "report/rows/rows.h"
#include "sweep/grid.h"

namespace qnmasym::inline cli {

/// What the options of `qnm` ask of the solver, but for the guess and the window, which are expressions.
ModeRequest mode_request(const Options& options);

/// All else that they ask. Throws InputError.
Question question_of(const Options& options);

/// Reads values as --set does, with the names of the file. They may not depend on a swept parameter.
NumberReader number_reader(const Source& source, const Options& options);

/// Of `scatter` and `connect`.
Digits scattering_digits(const Options& options);

RowStyle row_style(Format format);

}  // namespace qnmasym::inline cli
