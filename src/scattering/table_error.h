#pragma once

#include <functional>
#include <span>
#include <vector>

#include "modes/solver.h"
#include "scattering/estimate.h"

namespace qnmasym::inline scattering {

using EstimatesOf = std::function<std::vector<Estimates>(const ModeProblem&)>;

/// compute(problem). If the system has tables, their share is added to each error, as in modes/tables.h.
std::vector<Estimates> with_table_errors(const ModeProblem& problem, const EstimatesOf& compute);

/// The same for any computation that reads the tables afresh when it is told that they are an alternative
/// fit.
std::vector<Estimates> over_alternatives(const std::function<std::vector<Estimates>(bool)>& compute);

/// Says so if tables leave a number fewer digits than these; else empty.
std::string shortfall(std::span<const Estimate> numbers, int digits);

}  // namespace qnmasym::inline scattering
