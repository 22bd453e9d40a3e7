#pragma once

#include <functional>
#include <vector>

#include "numeric/ball.h"

namespace qnmasym::inline numeric {

/// The coefficients of a polynomial at the current Precision, the constant one first. Zeros are exact.
using CoefficientsAtPrecision = std::function<std::vector<Ball>()>;

/// The roots as midpoints with a relative error under 2^-bits. A multiple root, or roots closer than that,
/// are given once. Throws ComputeError if they cannot be found.
std::vector<Ball> distinct_roots(long bits, const CoefficientsAtPrecision& coefficients);

}  // namespace qnmasym::inline numeric
