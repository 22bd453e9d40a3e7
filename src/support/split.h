#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace qnmasym::inline support {

/// Without the spaces and tabs at either end.
std::string trimmed(std::string_view text);

/// The pieces between separators that stand outside all brackets, trimmed.
std::vector<std::string> split_outside_brackets(std::string_view text, char separator);

}  // namespace qnmasym::inline support
