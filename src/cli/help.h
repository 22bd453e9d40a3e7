#pragma once

#include <string>
#include <string_view>

#include "cli/options.h"

// The prose of --help and --version.
namespace qnmasym::inline cli {

std::string summary(Command command);
std::string examples(Command command);
std::string overview();
std::string version_text(std::string_view cli11_version);

}  // namespace qnmasym::inline cli
