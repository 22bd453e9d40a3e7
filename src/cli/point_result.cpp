#include "cli/point_result.h"

#include <nlohmann/json.hpp>

namespace qnmasym::inline cli {

using Json = nlohmann::json;

PointResult PointResult::failure(const std::string& cause) {
  PointResult result;
  result.rows.status = PointStatus::failed;
  add_remark(result.rows.note, cause);
  return result;
}

std::string PointResult::encoded() const {
  Json json{
      {"values", Json(rows.values)}, {"status", rows.status}, {"note", rows.note}, {"modes", Json::array()}};
  if (anchor) json["anchor"] = *anchor;
  for (size_t i = 0; i < rows.modes.size(); ++i) {
    const ListedMode& mode = rows.modes[i];
    Json entry{{"re", mode.omega.re},        {"im", mode.omega.im},
               {"error", mode.omega.error},  {"multiplicity", mode.multiplicity},
               {"growing", mode.growing},    {"note", mode.note},
               {"quantities", Json::array()}};
    for (const auto& [key, value] : mode.quantities)
      entry["quantities"].push_back({key, value.re, value.im, value.error});
    if (const auto& origin = origins[i])
      entry["origin"] = {origin->point, origin->omega.real(), origin->omega.imag()};
    json["modes"].push_back(entry);
  }
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

PointResult PointResult::decoded(const std::string& line) {
  const Json json = Json::parse(line);
  PointResult result;
  result.rows.values = json["values"].get<Cells>();
  result.rows.status = json["status"];
  result.rows.note = json["note"];
  if (json.contains("anchor")) result.anchor = json["anchor"].get<long>();
  for (const Json& entry : json["modes"]) {
    result.rows.modes.push_back({{entry["re"], entry["im"], entry["error"]},
                                 entry["multiplicity"],
                                 entry["growing"],
                                 0,
                                 entry["note"]});
    for (const Json& q : entry["quantities"])
      result.rows.modes.back().quantities.push_back({q[0], {q[1], q[2], q[3]}});
    result.origins.emplace_back();
    if (!entry.contains("origin")) continue;
    const Json& origin = entry["origin"];
    result.origins.back() = Origin{origin[0], Complex(origin[1].get<double>(), origin[2].get<double>())};
  }
  return result;
}

}  // namespace qnmasym::inline cli
