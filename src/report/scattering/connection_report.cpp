#include "report/scattering/connection_report.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "report/modes/boundaries.h"
#include "report/modes/spectrum.h"
#include "report/rows/json_rows.h"

namespace qnmasym::inline report {

namespace {

std::vector<size_t> given_numbers(const ConnectionMatrix& connection) {
  std::vector<size_t> numbers = connection.given;
  for (size_t& number : numbers) ++number;
  return numbers;
}

}  // namespace

std::string connection_text(const ConnectionMatrix& connection, const System& system, int digits) {
  const std::string parameters = parameters_text(system),
                    distance = system.variable.name() == "z" ? "s" : "z";
  std::string text =
      fmt::format("{} at {} = {}{}{}\n", connection.is_response ? "Amplitudes" : "Connection matrix",
                  system.frequency.name(), value_text(system.frequency_value.value_or(0)),
                  parameters.empty() ? "" : ", for ", parameters);
  text += connection.is_response
              ? fmt::format(
                    "The columns of C belong to the solutions [{}] of the second boundary: each has the "
                    "amplitude 1 in that one, and 0 in the others that are dropped there.\n"
                    "Its rows are the amplitudes of the kept solutions, first those of the first boundary",
                    fmt::join(given_numbers(connection), ", "))
              : "(solutions at the first boundary) = (solutions at the second) C";
  const std::string& usual = connection.scaled_components[0][0];
  text += fmt::format(
      ", with {0} = |{1} - {1}0|, or |{1}| at infinity.\nEach solution has the leading coefficient 1 in {2}",
      distance, system.variable.name(), usual);
  std::string values;
  for (size_t side = 0; side < connection.scaled_components.size(); ++side) {
    const char* which = side == 0 ? "first" : "second";
    for (size_t k = 0; k < connection.scaled_components[side].size(); ++k) {
      if (const std::string& name = connection.scaled_components[side][k]; name != usual)
        text += fmt::format("; number {} of the {} boundary in {}", k + 1, which, name);
      if (!connection.values[side].empty())
        values +=
            fmt::format("At the {} boundary, number {} has {}.\n", which, k + 1, connection.values[side][k]);
    }
  }
  text += ": there it starts exactly as listed below, with no further factor or phase.\n" + values;
  std::vector<Cells> lines{{"row", "column", "C", "error"}};
  for (size_t i = 0; i < connection.entries.size(); ++i) {
    for (size_t j = 0; j < connection.entries[i].size(); ++j) {
      const std::optional<Estimate>& entry = connection.entries[i][j];
      const DecimalComplex number = entry ? with_certain_digits(entry->value, entry->error, digits)
                                          : DecimalComplex{"undefined", "0", ""};
      lines.push_back({std::to_string(i + 1), std::to_string(j + 1), number.expression(), number.error});
    }
  }
  text += "\n" + boundaries_text(connection.boundaries, system, distance) + breaks_text(system) + '\n' +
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
    json[connection.is_response ? "amplitudes" : "matrix"].push_back(row);
  }
  if (connection.is_response) json["given"] = given_numbers(connection);
  Json boundaries = boundaries_json(connection.boundaries, system);
  for (size_t side = 0; side < boundaries.size(); ++side) {
    Json solutions = boundaries[side]["solutions"];
    for (size_t k = 0; k < solutions.size(); ++k)
      solutions[k]["normalised"] = connection.scaled_components[side][k];
    json["solutions"].push_back(solutions);
    boundaries[side].erase("solutions");
  }
  json["boundaries"] = boundaries;
  if (!system.layers.breaks.empty()) json["breaks"] = breaks_json(system);
  json["notes"] = connection.notes;
  return laid_out(json);
}

}  // namespace qnmasym::inline report
