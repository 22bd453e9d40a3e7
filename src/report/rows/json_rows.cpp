#include "report/rows/json_rows.h"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace qnmasym::inline report {
namespace {

using Json = nlohmann::ordered_json;

Json::json_pointer pointer_to(std::string key) {
  std::ranges::replace(key, '.', '/');
  return Json::json_pointer("/" + key);
}

std::string cell_at(const Json& object, const std::string& key) {
  const auto pointer = pointer_to(key);
  if (!object.contains(pointer)) return {};
  const Json& value = object[pointer];
  return value.is_string() ? value.get<std::string>() : value.is_primitive() ? value.dump() : "?";
}

Cells entry_at(const Json& object, const RowField& field) {
  if (!field.is_number()) return {cell_at(object, field.key)};
  const bool flat = field.kind == RowField::Kind::frequency;
  const std::string value = cell_at(object, flat ? field.key : field.key + ".value");
  const std::string error = cell_at(object, flat ? "error" : field.key + ".error");
  if (field.kind == RowField::Kind::real) return {value, error};
  if (value.empty()) return {"", "", error};
  const DecimalComplex number = DecimalComplex::from_expression(value, error);
  return {number.re, number.im, number.error};
}

}  // namespace

Json number_json(const DecimalComplex& number) {
  return {{"value", number.expression()}, {"error", number.error}};
}

Json& member(Json& object, const std::string& key) { return object[pointer_to(key)]; }

void add_entry(Json& object, const RowField& field, const Cells& entry) {
  if (entry.empty()) return;
  if (field.kind == RowField::Kind::frequency) {
    const DecimalComplex number = entry_number(entry);
    object[field.key] = number.expression();
    object["re"] = to_double(number.re);
    object["im"] = to_double(number.im);
    object["error"] = number.error;
  } else if (field.is_number()) {
    member(object, field.key) = number_json(entry_number(entry));
  } else if (field.kind == RowField::Kind::flag) {
    member(object, field.key) = entry.front() == "true";
  } else {
    member(object, field.key) = std::stol(entry.front());
  }
}

std::string json_row(const RowLayout& layout, const PointRows& point, const Row& row) {
  Json json{{"parameters", Json::object()}};
  auto value = point.values.begin();
  for (const std::string& name : layout.parameters) json["parameters"][name] = *value++;
  for (const std::string& name : layout.coordinates) json[name] = *value++;
  for (size_t i = 0; i < row.entries.size(); ++i) add_entry(json, layout.fields[i], row.entries[i]);
  json["status"] = point.status_name();
  json["note"] = row.note;
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Cells json_cells(const RowLayout& layout, const std::string& line) {
  const Json json = Json::parse(line, nullptr, false);
  if (!json.is_object() || !json.contains("parameters")) return {};
  Cells cells;
  for (const std::string& name : layout.parameters) cells.push_back(cell_at(json, "parameters." + name));
  for (const std::string& name : layout.coordinates) cells.push_back(cell_at(json, name));
  for (const RowField& field : layout.fields) {
    for (const std::string& cell : entry_at(json, field)) cells.push_back(cell);
  }
  cells.insert(cells.end(), {cell_at(json, "status"), cell_at(json, "note")});
  return cells;
}

}  // namespace qnmasym::inline report
