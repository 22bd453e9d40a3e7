#include "sweep/point_result.h"

#include <nlohmann/json.hpp>

namespace qnmasym::inline sweep {
namespace {

using Json = nlohmann::ordered_json;

}  // namespace

PointResult PointResult::failure(const std::string& cause) {
  PointResult result;
  result.point.status = PointStatus::failed;
  add_remark(result.point.rows.front().note, cause);
  return result;
}

std::string PointResult::encoded() const {
  Json json{{"values", Json(point.values)}, {"status", point.status}, {"origins", Json::array()}};
  for (const Row& row : point.rows)
    json["rows"].push_back({{"entries", Json(row.entries)}, {"note", row.note}});
  if (lineage.anchor) json["anchor"] = *lineage.anchor;
  for (const auto& origin : lineage.origins)
    json["origins"].push_back(origin ? Json{origin->point, origin->omega.real(), origin->omega.imag()}
                                     : Json());
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

PointResult PointResult::decoded(const std::string& line) {
  const Json json = Json::parse(line);
  PointResult result{{json["values"].get<Cells>(), {}, json["status"].get<PointStatus>()}};
  for (const Json& row : json["rows"])
    result.point.rows.push_back({row["entries"].get<std::vector<Cells>>(), row["note"].get<std::string>()});
  if (json.contains("anchor")) result.lineage.anchor = json["anchor"].get<long>();
  for (const Json& origin : json["origins"]) {
    auto& own = result.lineage.origins.emplace_back();
    if (!origin.is_null())
      own = {origin[0].get<long>(), Complex(origin[1].get<double>(), origin[2].get<double>())};
  }
  return result;
}

}  // namespace qnmasym::inline sweep
