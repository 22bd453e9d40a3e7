#pragma once

#include <string>
#include <vector>

namespace qnmasym::inline language {

/// "; did you mean 'x'?" for the candidate that `word` most likely misspells, or nothing.
std::string suggestion(const std::string& word, const std::vector<std::string>& candidates);

/// A word in quotes, shortened if it is very long.
std::string quoted(const std::string& word);

}  // namespace qnmasym::inline language
