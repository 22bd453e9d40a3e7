#include "report/rows.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>
#include <sstream>

namespace qnmasym::inline report {
namespace {

using Json = nlohmann::ordered_json;

// The columns after the parameters.
enum Column : std::uint8_t { mode, branch, re, im, error, multiplicity, growing, status, note, count };
constexpr std::array<const char*, Column::count> column_names{
    "mode", "branch", "re", "im", "error", "multiplicity", "growing", "status", "note"};

std::string status_name(const PointRows& point) {
  if (point.status == PointStatus::ok) return point.modes.empty() ? "empty" : "ok";
  return point.status == PointStatus::incomplete ? "incomplete" : "failed";
}

std::string row_note(const PointRows& point, size_t index) {
  std::string text = index < point.modes.size() ? point.modes[index].note : "";
  if (index == 0) add_remark(text, point.note);
  return text;
}

Cells words(const std::string& line) {
  Cells cells;
  std::istringstream stream(line);
  for (std::string word; stream >> word;) cells.push_back(word == "-" ? "" : word);
  return cells;
}

}  // namespace

RowFormat::RowFormat(RowStyle style, Cells parameters, Cells quantities, int digits,
                     std::vector<size_t> widths)
    : style_(style),
      parameters_(std::move(parameters)),
      quantities_(std::move(quantities)),
      widths_(std::move(widths)) {
  for (const std::string& name : parameters_) {
    const bool taken = std::ranges::find(column_names, name) != column_names.end();
    columns_.push_back(taken ? "parameter_" + name : name);
  }
  columns_.insert(columns_.end(), column_names.begin(), column_names.end());
  for (const std::string& key : quantities_)
    columns_.insert(columns_.end() - 2, {key + ".re", key + ".im", key + ".error"});
  widths_.resize(columns_.size());
  size_t* own = &widths_[parameters_.size()];
  own[Column::re] = own[Column::im] = digits + 6;
  own[Column::error] = fmt::formatted_size("1e-{}", digits + 4);
  for (size_t i = 0; i < 3 * quantities_.size(); ++i) own[Column::status + i] = own[Column::re + i % 3];
  for (size_t i = 0; i < columns_.size(); ++i) widths_[i] = std::max(widths_[i], columns_[i].size());
}

std::string RowFormat::header() const {
  if (style_ == RowStyle::json) return R"({"format": 1, "rows": [)";
  return style_ == RowStyle::jsonl ? "" : line(columns_);
}

std::string RowFormat::footer() const { return style_ == RowStyle::json ? "]}\n" : ""; }

std::string RowFormat::rows(const PointRows& point, bool first_point) const {
  std::string text;
  for (size_t i = 0; i < std::max<size_t>(point.modes.size(), 1); ++i) {
    if (style_ == RowStyle::json) {
      text += (first_point && i == 0 ? "\n " : ",\n ") + json_line(point, i);
    } else {
      text += style_ == RowStyle::jsonl ? json_line(point, i) + '\n' : line(cells(point, i));
    }
  }
  return text;
}

Cells RowFormat::cells(const PointRows& point, size_t index) const {
  Cells cells = point.values;
  if (index < point.modes.size()) {
    const ListedMode& m = point.modes[index];
    cells.insert(cells.end(), {std::to_string(index), std::to_string(m.branch), m.omega.re, m.omega.im,
                               m.omega.error, std::to_string(m.multiplicity), fmt::to_string(m.growing)});
    for (const std::string& key : quantities_) {
      const auto found = std::ranges::find(m.quantities, key, &ListedQuantity::key);
      const DecimalComplex value = found == m.quantities.end() ? DecimalComplex() : found->value;
      cells.insert(cells.end(), {value.re, value.im, value.error});
    }
  }
  cells.resize(columns_.size() - 2);
  cells.insert(cells.end(), {status_name(point), row_note(point, index)});
  return cells;
}

std::string RowFormat::line(const Cells& cells) const {
  if (style_ == RowStyle::csv) return csv_line(cells);
  std::string text;
  for (size_t i = 0; i + 1 < cells.size(); ++i)
    text += fmt::format("{:{}}  ", cells[i].empty() ? "-" : cells[i], widths_[i]);
  text += cells.back();
  text.erase(text.find_last_not_of(' ') + 1);
  return text + '\n';
}

std::string RowFormat::json_line(const PointRows& point, size_t index) const {
  Json json{{"parameters", Json::object()}};
  for (size_t i = 0; i < parameters_.size(); ++i) json["parameters"][parameters_[i]] = point.values[i];
  if (index < point.modes.size()) {
    json["mode"] = index;
    json["branch"] = point.modes[index].branch;
    json.update(mode_json(point.modes[index]));
  }
  json["status"] = status_name(point);
  json["note"] = row_note(point, index);
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Cells RowFormat::json_cells(const std::string& line) const {
  const Json json = Json::parse(line, nullptr, false);
  if (!json.is_object() || !json.contains("parameters")) return {};
  const auto cell = [](const Json& object, const std::string& key) -> std::string {
    if (!object.contains(key)) return {};
    return object[key].is_string() ? object[key].get<std::string>() : object[key].dump();
  };
  Cells cells;
  for (const std::string& name : parameters_) cells.push_back(cell(json["parameters"], name));
  for (const char* name : column_names) cells.push_back(cell(json, name));
  return cells;
}

std::optional<RowFormat::Row> RowFormat::read(const std::string& line) const {
  const Cells cells = style_ == RowStyle::csv    ? csv_cells(line)
                      : style_ == RowStyle::text ? words(line)
                                                 : json_cells(line);
  const size_t status = Column::status + (style_ == RowStyle::jsonl ? 0 : 3 * quantities_.size());
  if (cells.size() <= parameters_.size() + status) return {};
  const std::string* own = &cells[parameters_.size()];
  Row row{Cells(cells.data(), own),
          own[Column::mode].empty() || own[Column::mode] == "0",
          {},
          own[status] == "ok" || own[status] == "empty"};
  if (own[Column::mode].empty()) return row;
  const double label = to_double(own[Column::branch]);
  if (!(label >= 0 && label < 1e15)) return {};
  row.mode.emplace();
  row.mode->omega = {own[Column::re], own[Column::im], own[Column::error]};
  row.mode->branch = std::lround(label);
  return row;
}

ListedMode listed(const Mode& mode, int digits, RowStyle style) {
  const auto written = [&](const Ball& midpoint, long double error) {
    return style == RowStyle::text ? with_certain_digits(midpoint, error, digits)
                                   : with_guard_digits(midpoint, error, digits);
  };
  ListedMode entry{written(mode.omega, mode.error), mode.multiplicity, mode.growing, 0, ""};
  if (style == RowStyle::text && is_sign_unknown(mode))
    entry.note = "the sign of the imaginary part is not known";
  for (const Quantity& q : mode.quantities)
    entry.quantities.push_back({quantity_key(q.kind, q.name), written(q.value, q.error)});
  return entry;
}

std::string on_cut_remark(const Spectrum& spectrum, int digits) {
  std::string text;
  for (const Mode& zero : spectrum.on_cut) {
    text += text.empty() ? "on or just behind a cut, and no modes: " : ", ";
    text += with_certain_digits(zero, digits).expression();
  }
  return text;
}

PointRows point_rows(const Spectrum& spectrum, int digits, RowStyle style) {
  PointRows point;
  for (const Mode& mode : spectrum.modes) {
    point.modes.push_back(listed(mode, digits, style));
    point.modes.back().branch = std::ssize(point.modes) - 1;
  }
  if (!spectrum.missing.empty())
    point.status = spectrum.modes.empty() ? PointStatus::failed : PointStatus::incomplete;
  for (const std::string& line : spectrum.missing) add_remark(point.note, line);
  for (const std::string& line : spectrum.notes) add_remark(point.note, line);
  add_remark(point.note, on_cut_remark(spectrum, digits));
  return point;
}

Json mode_json(const ListedMode& mode) {
  Json json{{"omega", mode.omega.expression()},  {"re", mode.value().real()},
            {"im", mode.value().imag()},         {"error", mode.omega.error},
            {"multiplicity", mode.multiplicity}, {"growing", mode.growing}};
  for (const ListedQuantity& quantity : mode.quantities) add_quantity(json, quantity);
  return json;
}

std::string mode_flags(bool growing, int multiplicity) {
  std::string flags = growing ? "growing" : "";
  if (multiplicity > 1) flags += fmt::format("{}multiplicity {}", growing ? ", " : "", multiplicity);
  return flags;
}

std::vector<std::pair<std::string, std::string>> parameter_values(const System& system) {
  std::vector<std::pair<std::string, std::string>> values;
  for (const Parameter& parameter : system.parameters) {
    values.emplace_back(parameter.name, parameter.value ? value_text(*parameter.value) : parameter.name);
  }
  return values;
}

void add_remark(std::string& note, const std::string& remark) {
  if (remark.empty()) return;
  note += (note.empty() ? "" : "; ") + remark.substr(0, remark.find_first_of("\r\n"));
}

}  // namespace qnmasym::inline report
