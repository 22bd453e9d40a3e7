#include "report/scattering/connection_report.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "report/modes/boundaries.h"
#include "report/modes/spectrum.h"
#include "report/rows/json_rows.h"

namespace qnmasym::inline report {

std::string connection_text(const ConnectionMatrix& connection, const System& system, int digits) {
  const std::string parameters = parameters_text(system),
                    distance = system.variable.name() == "z" ? "s" : "z";
  std::string text = fmt::format(
      "Connection matrix at {0} = {1}{2}{3}\n"
      "(solutions at the first boundary) = (solutions at the second) C, with {4} = |{5} - {5}0|, or |{5}| at "
      "infinity.\nEach solution has the leading coefficient 1 in {6}",
      system.frequency.name(), value_text(system.frequency_value.value_or(0)),
      parameters.empty() ? "" : ", for ", parameters, distance, system.variable.name(), system.unknowns[0]);
  for (size_t side = 0; side < connection.scaled_components.size(); ++side) {
    for (size_t k = 0; const int component : connection.scaled_components[side]) {
      ++k;
      if (component == 0) continue;
      text += fmt::format("; number {} of the {} boundary in {}", k, side == 0 ? "first" : "second",
                          system.unknowns[component]);
    }
  }
  std::vector<Cells> lines{{"row", "column", "C", "error"}};
  for (size_t i = 0; i < connection.entries.size(); ++i) {
    for (size_t j = 0; j < connection.entries.size(); ++j) {
      const std::optional<Estimate>& entry = connection.entries[i][j];
      const DecimalComplex number = entry ? with_certain_digits(entry->value, entry->error, digits)
                                          : DecimalComplex{"undefined", "0", ""};
      lines.push_back({std::to_string(i + 1), std::to_string(j + 1), number.expression(), number.error});
    }
  }
  text += ".\n\n" + boundaries_text(connection.boundaries, system, distance) + breaks_text(system) + '\n' +
          aligned(lines, "  ");
  for (const std::string& note : connection.notes) text += "Note: " + note + '\n';
  return text;
}

std::string connection_json(const ConnectionMatrix& connection, const System& system, int digits) {
  using Json = nlohmann::ordered_json;
  Json json{{"format", 1},
            {"parameters", Json::object()},
            {"omega", value_text(system.frequency_value.value_or(0))},
            {"digits", digits}};
  for (const auto& [name, value] : parameter_values(system)) json["parameters"][name] = value;
  for (const auto& entries : connection.entries) {
    Json row = Json::array();
    for (const std::optional<Estimate>& entry : entries)
      row.push_back(entry ? number_json(with_guard_digits(entry->value, entry->error, digits)) : Json());
    json["matrix"].push_back(row);
  }
  Json boundaries = boundaries_json(connection.boundaries, system);
  for (size_t side = 0; side < boundaries.size(); ++side) {
    Json solutions = boundaries[side]["solutions"];
    for (size_t k = 0; k < solutions.size(); ++k)
      solutions[k]["normalised"] = system.unknowns[connection.scaled_components[side][k]];
    json["solutions"].push_back(solutions);
    boundaries[side].erase("solutions");
  }
  json["boundaries"] = boundaries;
  if (!system.layers.breaks.empty()) json["breaks"] = breaks_json(system);
  json["notes"] = connection.notes;
  return laid_out(json);
}

}  // namespace qnmasym::inline report
