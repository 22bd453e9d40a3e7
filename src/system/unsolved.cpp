#include "system/unsolved.h"

#include <algorithm>

#include "support/errors.h"
#include "system/coefficients.h"

namespace qnmasym::inline system {

std::optional<std::string> unsolved_feature(const System& system) {
  if (!is_rational(system)) return "a coefficient that is not rational";
  return std::nullopt;
}

void refuse_unsolved(const System& system) {
  if (const std::optional<std::string> feature = unsolved_feature(require_rational(system)))
    throw ComputeError("modes cannot be computed for a system with " + *feature);
}

}  // namespace qnmasym::inline system
