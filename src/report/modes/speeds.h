#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "modes/speeds.h"

namespace qnmasym::inline report {

/// Empty if there are no rows.
std::string speeds_text(const CharacteristicSpeeds& speeds, const std::string& variable);
nlohmann::ordered_json speeds_json(const CharacteristicSpeeds& speeds);

}  // namespace qnmasym::inline report
