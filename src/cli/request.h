#pragma once

#include "cli/options.h"
#include "modes/solver.h"
#include "report/rows/rows.h"
#include "scattering/mode_quantities.h"

namespace qnmasym::inline cli {

/// What the options of `qnm` ask of the solver. Throws InputError.
ModeRequest mode_request(const Options& options);

QuantityRequest quantity_request(const Options& options);

/// The quantities that each mode will have, for a sweep's columns. Only their kinds and names are set.
std::vector<Quantity> expected_quantities(const System& system, const QuantityRequest& request);

/// Of `scatter` and `connect`.
Digits scattering_digits(const Options& options);

RowStyle row_style(Format format);

}  // namespace qnmasym::inline cli
