#pragma once

#include <vector>

#include "algebra/field/valuation.h"
#include "modes/solver.h"
#include "scattering/estimate.h"

// The values of `report` statements, and of the expressions in options, at a mode.
namespace qnmasym::inline continuation {

/// Those of LoadOptions::expressions that stand under the name of an option.
std::vector<const Report*> requested_by(const System& system, const std::string& option);

/// Whether it holds the frequency, a separation constant or an unknown.
bool needs_a_mode(const Report& report, const System& system);

/// Throws InputError if a report, or a requested expression, changes when the mode is scaled.
void require_free_scale(const System& system);

/// The value of one that needs no mode, to about the precision in force.
Ball constant_value(const Report& report, Valuation parameters);

/// A ball that holds the value, given the error of the mode. Limits of the unknowns are taken to `digits`.
/// Throws ComputeError.
Ball enclosure(const Report& report, const ModeProblem& problem, const Mode& mode, int digits);

/// Bounds the distance from the midpoint of a ball to its points.
Wide radius_of(const Ball& ball);
/// A ball round a number.
Ball within(const Ball& midpoint, Wide error);
/// Sets to 0 each part that is within the error of it, and adds that to the error.
Estimate without_noise(Estimate number);

/// Gives each mode the reports of the problem's file. What cannot be delivered is noted as missing.
void add_reports(const ModeProblem& problem, Digits digits, Spectrum& spectrum);

/// Gives a mode a number, with a note if it vanishes; or says in the spectrum why that falls short.
void add_quantity(Quantity quantity, const std::string& title, Digits digits, Mode& mode, Spectrum& spectrum);

}  // namespace qnmasym::inline continuation
