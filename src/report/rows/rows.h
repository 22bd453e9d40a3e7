#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "report/rows/columns.h"
#include "report/rows/decimal.h"

// Results as a table, whatever they are results of. Each row holds the parameters, then one entry for each
// field of the layout, then a status and a note. All is text, so a row that is read back is written the same.
namespace qnmasym::inline report {

enum class RowStyle : std::uint8_t { text, json, jsonl, csv, latex, mathematica };
enum class PointStatus : std::uint8_t { ok, incomplete, failed };

/// Styles for people have the certain digits only. Those for programs have guard digits.
inline bool has_guard_digits(RowStyle style) { return style != RowStyle::text && style != RowStyle::latex; }

struct RowField {
  enum class Kind : std::uint8_t {
    place,      // of the row within its point, from 0. Only a first field; without it a point has one row.
    label,      // an integer that depends on the points before
    count,      // an integer
    flag,       // true or false
    frequency,  // the columns re, im and error; JSON has every digit under the key, too
    complex,    // the columns KEY.re, KEY.im and KEY.error; in JSON {value, error}
    real,       // the columns KEY and KEY.error; in JSON {value, error}
  };
  Kind kind = Kind::count;
  std::string key;      // dots nest it in JSON, and digits index a list: separation.A, transmission.0
  std::string latex{};  // its symbol. A field without one is no column of a LaTeX table...
  std::string usual{};  // ...but goes into the row's comment, where it differs from this

  bool is_number() const { return kind >= Kind::frequency; }
  Cells columns() const;
};

struct RowLayout {
  Cells parameters;   // their names; JSON has them under "parameters"
  Cells coordinates;  // further exact values that name a point, such as a frequency that was asked for
  std::vector<RowField> fields;
  int digits = 10;
  std::vector<size_t> widths{};  // of the values of the parameters and the coordinates, to align text
  bool has_time = true;          // without it, no mode grows
};

struct Row {
  std::vector<Cells> entries;  // one to a field, with a cell for each of its columns or none; or no entries
  std::string note;
};

/// The result at one set of parameters. Without one it still has a row, with no entries.
struct PointRows {
  Cells values;  // of the parameters and the coordinates
  std::vector<Row> rows{Row()};
  PointStatus status = PointStatus::ok;

  bool empty() const { return rows.front().entries.empty(); }
  /// ok, empty, incomplete or failed
  std::string status_name() const;
};

/// The entry of a number, to the digits that the style shows.
Cells number_entry(RowField::Kind kind, const Ball& midpoint, Wide error, int digits, RowStyle style);
DecimalComplex entry_number(const Cells& entry);

/// Appends to a list of remarks that must stay on one line.
void add_remark(std::string& note, const std::string& remark);

}  // namespace qnmasym::inline report
