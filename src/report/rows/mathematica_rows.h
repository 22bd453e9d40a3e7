#pragma once

#include <string>

#include "report/rows/rows.h"

namespace qnmasym::inline report {

/// An association with the keys of the row's JSON. Parameters are exact, and each part of a number carries
/// the precision that its error leaves it.
std::string mathematica_row(const RowLayout& layout, const PointRows& point, const Row& row);

}  // namespace qnmasym::inline report
