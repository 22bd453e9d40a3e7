#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "formal/expansion.h"
#include "system/system.h"

namespace qnmasym::inline boundary {

/// The local solutions whose series will be summed.
enum class Wanted : std::uint8_t { kept, all };

/// Some solutions of a family, with consecutive offsets.
struct FamilyPart {
  Family family;
  /// If they are never summed, the term at which the next part starts. Only those before it are known.
  std::optional<int> end{};
};

/// The families of one block. The exact terms up to an integer gap, such as 2 l + 1, cost a high power of it,
/// and serve only the solutions below. So a family is parted at a wide gap if the condition drops those.
std::vector<FamilyPart> family_parts(const System& system, const Boundary& boundary, const Block& block,
                                     Wanted wanted);

}  // namespace qnmasym::inline boundary
