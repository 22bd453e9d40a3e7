#pragma once

#include <string>
#include <variant>

#include "cli/options.h"

namespace qnmasym::inline cli {

/// The options of a command, or the text that --help or --version asks for. Throws InputError.
std::variant<Options, std::string> parse_arguments(int argc, const char* const* argv);

}  // namespace qnmasym::inline cli
