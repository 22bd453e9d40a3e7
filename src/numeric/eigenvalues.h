#pragma once

#include <vector>

#include "numeric/ball.h"

namespace qnmasym::inline numeric {

/// The eigenvalues of a small square matrix, given column after column, by the QR algorithm at the thread's
/// Precision. They are midpoints with no bound, and not finite if an entry is not.
std::vector<Ball> approximate_eigenvalues(const std::vector<Ball>& entries);

}  // namespace qnmasym::inline numeric
