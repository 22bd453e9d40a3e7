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

/// Where a name needs its value.
struct Pins {
  bool in_values, in_settings, in_roots, in_exponents;  // the first two: of parameters
};

/// The names that cannot stay symbols, directly or through other names, each with the use that needs its
/// value.
std::map<std::string, const Node*> pinned_names(const std::vector<const Node*>& roots,
                                                const std::map<std::string, const Node*>& settings,
                                                Pins pins);

}  // namespace qnmasym::inline language
