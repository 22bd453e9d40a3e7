#pragma once

#include <string>

namespace qnmasym::inline support {

/// What to tell the user about the exception being handled.
std::string current_failure();

}  // namespace qnmasym::inline support
