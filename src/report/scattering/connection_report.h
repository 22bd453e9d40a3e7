#pragma once

#include <string>

#include "scattering/connection_matrix.h"

// What `connect` prints. The system is the one with a value for the frequency.
namespace qnmasym::inline report {

std::string connection_text(const ConnectionMatrix& connection, const System& system, int digits);
std::string connection_json(const ConnectionMatrix& connection, const System& system, int digits);

}  // namespace qnmasym::inline report
