#pragma once

#include <vector>

#include "numeric/big.h"

namespace qnmasym::inline modes {

/// The roots of a monic polynomial, the constant coefficient first, at the thread's precision. Waves of equal
/// speed make tight clusters, on which simultaneous iterations are slow. So the polynomial is expanded anew
/// about the centre of each, where doubles part its roots.
std::vector<Big> clustered_roots(const std::vector<Big>& polynomial);

}  // namespace qnmasym::inline modes
