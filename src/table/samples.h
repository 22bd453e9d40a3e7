#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "table/printed_number.h"

namespace qnmasym::inline table {

/// With fewer rows nothing is left over to show how well a curve fits.
constexpr size_t fewest_rows = 6;

/// A column's number, from 1, or its header.
using ColumnChoice = std::variant<int, std::string>;

/// The column that holds x: the one stated, or else the one with the header `name`, or else the first.
struct Abscissa {
  std::optional<ColumnChoice> stated{};
  std::string name{};
};

/// Two columns of a table. x rises or repeats.
struct Samples {
  std::vector<PrintedNumber> x, y;
  int abscissa = 1;  // the number of its column
};

/// Throws InputError if a file of this size is past the limit.
void check_table_size(const std::string& name, size_t bytes);

/// The contents of a table's file, which messages call `name`. Throws InputError.
std::string read_table_file(const std::string& path, const std::string& name);

/// Reads a table in any of the forms that docs/tables.md lists. Throws InputError with the line and the
/// cause.
Samples read_samples(const std::string& name, std::string_view bytes, const ColumnChoice& column,
                     const Abscissa& abscissa = {});

/// Half a unit in the last place of each number. A program prints either fixed decimals or a fixed number of
/// digits, and may drop zeros at the end, so the place is inferred from the whole column.
std::vector<Wide> rounding_errors(const std::vector<PrintedNumber>& column);

}  // namespace qnmasym::inline table
