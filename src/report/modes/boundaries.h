#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "modes/spectrum.h"

// The local solutions at the two boundaries, numbered from 1 as `boundary POINT keep [...]` counts them.
namespace qnmasym::inline report {

/// With `distance`, that name stands for the local variable.
std::string boundaries_text(const std::vector<BoundaryReport>& reports, const System& system,
                            const std::string& distance = "");
nlohmann::ordered_json boundaries_json(const std::vector<BoundaryReport>& reports, const System& system);

/// What is imposed where the pieces meet: a line, or an object, to each break.
std::string breaks_text(const System& system);
nlohmann::ordered_json breaks_json(const System& system);

/// One line that says why the boundary conditions define no modes and what to do; empty if they do.
std::string boundary_problem(const std::vector<BoundaryReport>& reports);

}  // namespace qnmasym::inline report
