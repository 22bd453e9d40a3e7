#pragma once

#include <cstdint>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "modes/spectrum.h"
#include "report/columns.h"
#include "report/quantities.h"

// Modes as a table with one to a line: the output of a sweep.
namespace qnmasym::inline report {

enum class RowStyle : std::uint8_t { text, json, jsonl, csv };
enum class PointStatus : std::uint8_t { ok, incomplete, failed };

struct ListedMode {
  DecimalComplex omega;
  int multiplicity = 1;
  bool growing = false;
  long branch = 0;
  std::string note;
  std::vector<ListedQuantity> quantities{};

  Complex value() const { return {to_double(omega.re), to_double(omega.im)}; }
};

/// The result at one set of parameters. Without modes it still makes one row.
struct PointRows {
  Cells values;  // of all parameters
  std::vector<ListedMode> modes;
  PointStatus status = PointStatus::ok;
  std::string note;  // goes on the first row
};

class RowFormat {
 public:
  /// A row read back: enough to carry a sweep on.
  struct Row {
    Cells values;
    bool starts_point = false;
    std::optional<ListedMode> mode;  // its frequency and branch
    bool ok = true;
  };

  /// `widths` are those of the parameters' values, to align text. Each of the `quantities`, by its key, adds
  /// three columns.
  RowFormat(RowStyle style, Cells parameters, Cells quantities, int digits, std::vector<size_t> widths = {});

  std::string header() const;
  std::string rows(const PointRows& point, bool first_point) const;
  std::string footer() const;
  /// Nothing if the line is no row of this table. Not for RowStyle::json.
  std::optional<Row> read(const std::string& line) const;

 private:
  Cells cells(const PointRows& point, size_t index) const;
  std::string line(const Cells& cells) const;
  std::string json_line(const PointRows& point, size_t index) const;
  Cells json_cells(const std::string& line) const;

  RowStyle style_;
  Cells parameters_, quantities_, columns_;
  std::vector<size_t> widths_;
};

/// Text has certain digits only; the other styles have guard digits.
ListedMode listed(const Mode& mode, int digits, RowStyle style);
/// The branches are numbered as the modes are listed, and the values are left to the caller.
PointRows point_rows(const Spectrum& spectrum, int digits, RowStyle style);
/// "on or just behind a cut, and no modes: ...", or nothing.
std::string on_cut_remark(const Spectrum& spectrum, int digits);
nlohmann::ordered_json mode_json(const ListedMode& mode);
/// "growing, multiplicity 2"
std::string mode_flags(bool growing, int multiplicity);
std::vector<std::pair<std::string, std::string>> parameter_values(const System& system);
/// Appends to a list of remarks that must stay on one line.
void add_remark(std::string& note, const std::string& remark);

}  // namespace qnmasym::inline report
