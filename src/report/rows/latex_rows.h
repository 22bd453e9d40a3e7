#pragma once

#include <string>

#include "report/rows/rows.h"

// A tabular that needs no package. Its numbers have their certain digits, so it has no column of errors. A
// status other than ok, and a note, go into a comment at the end of the row.
namespace qnmasym::inline report {

std::string latex_header(const RowLayout& layout);
std::string latex_row(const RowLayout& layout, const PointRows& point, const Row& row);
std::string latex_footer();

}  // namespace qnmasym::inline report
