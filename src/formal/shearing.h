#pragma once

#include <optional>
#include <vector>

#include "formal/series.h"

namespace qnmasym::inline formal {

/// Y = basis diag(t^powers) Z, and the system for Z.
struct Shearing {
  Matrix basis;
  std::vector<int> powers;  // 0 or 1
  MatrixSeries result;
};

/// A shearing that lowers the rank of the leading matrix A0 at a pole. By Moser's criterion there is one just
/// if the pencil s + A1, taken from ker A0 to the quotient by im A0, is singular.
std::optional<Shearing> lower_rank(const MatrixSeries& a);

}  // namespace qnmasym::inline formal
