#pragma once

#include <optional>
#include <string>

namespace qnmasym::inline language {

/// What the first `length` characters of a text become in its transcript.
struct Respelling {
  size_t length;
  std::string ascii;
};

/// The letters from a to z, of either case, that a text starts with.
std::string leading_letters(std::u32string_view text);

/// The LaTeX that a text starts with, if any: a command, a word in another font, or an index in braces.
std::optional<Respelling> respell_latex(std::u32string_view text);

}  // namespace qnmasym::inline language
