#pragma once

#include <map>
#include <string>
#include <vector>

#include "language/syntax/syntax.h"

namespace qnmasym::inline language {

/// Whether a statement declares a parameter, a shorthand, an unknown, a point or a separation constant.
bool declares_name(const Node& statement);
/// The name that a statement declares, without any argument or primes.
const Node& declared_name(const Node& statement);

/// The names that cannot stay symbols, each with the use that needs its value: those in an exponent or inside
/// root(), directly or through other names. With `through_values`, also those in the value of a parameter.
std::map<std::string, const Node*> pinned_names(const std::vector<const Node*>& roots, bool through_values,
                                                bool in_root);

}  // namespace qnmasym::inline language
