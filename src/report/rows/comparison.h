#pragma once

#include "report/rows/row_format.h"

namespace qnmasym::inline report {

/// Whether each written row states the same result as a computed row of its own: the same counts, and numbers
/// that were asked to the same digits and lie within the sum of their errors. Order, labels, flags and notes
/// may differ, as they do between versions of the solver.
bool is_among(const std::vector<Row>& written, const std::vector<Row>& computed, const RowFormat& format);

}  // namespace qnmasym::inline report
