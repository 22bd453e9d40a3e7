#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "table/printed_number.h"
#include "table/smooth_function.h"

namespace qnmasym::inline table {

/// With fewer rows nothing is left over to show how well a curve fits.
constexpr size_t fewest_rows = 6;

/// The first column of a table and one other, with x rising strictly.
struct Samples {
  std::vector<PrintedNumber> x, y;
};

/// Throws InputError if a file of this size is past the limit.
void check_table_size(const std::string& name, size_t bytes);

/// Reads a table in any of the forms that docs/tables.md lists. Throws InputError with the line and the
/// cause.
Samples read_samples(const std::string& name, std::string_view bytes, const ColumnChoice& column);

/// Half a unit in the last place of each number. A program prints either fixed decimals or a fixed number of
/// digits, and may drop zeros at the end, so the place is inferred from the whole column.
std::vector<long double> rounding_errors(const std::vector<PrintedNumber>& column);

}  // namespace qnmasym::inline table
