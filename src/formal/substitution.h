#pragma once

#include "formal/solutions.h"
#include "system/system.h"

namespace qnmasym::inline formal {

/// The independent half of `--verify`. GiNaC reads the solution as it is printed, differentiates it and puts
/// it into the equations of the file and into dY/dr = M Y, with the symbols at generic values. The
/// coefficients are evaluated, never expanded, at a z so small that each power of it is tens of digits below
/// the last. True if what is left is no larger than the omitted terms explain. It shares no arithmetic with
/// the reduction or with the expansion of the coefficients. Of a long series it reads the first
/// `substituted_orders`.
bool passes_substitution(const System& system, const Point& point, const FormalSolution& solution, int order);

constexpr int substituted_orders = 16;

}  // namespace qnmasym::inline formal
