#pragma once

#include <string_view>

namespace qnmasym::inline support {

struct GreekLetter {
  std::string_view name;
  char32_t code;
  bool in_latex;  // whether \name exists
};

/// Null if there is no such letter.
const GreekLetter* greek_by_name(std::string_view name);
const GreekLetter* greek_by_code(char32_t code);

}  // namespace qnmasym::inline support
