#include "report/system_file.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include "report/places.h"

namespace qnmasym::inline report {
namespace {

using Json = nlohmann::ordered_json;

std::vector<std::string> assumptions(const System& system, const Notation& notation) {
  std::vector<std::string> texts;
  texts.reserve(system.nonzero.size() + system.principal_roots.size());
  for (const Scalar& value : system.nonzero) texts.push_back(notation(value) + " != 0");
  std::ranges::sort(texts);
  for (const Scalar& root : system.principal_roots) {
    texts.push_back(fmt::format("sqrt({}) = {}", notation(root * root), notation(root)));
  }
  return texts;
}

std::string combination_text(const std::vector<Scalar>& row, const System& system, const Notation& notation) {
  std::vector<std::string> terms;
  for (size_t k = 0; k < row.size(); ++k) {
    if (!row[k].is_zero()) terms.push_back(notation.times(row[k], system.unknowns[k]));
  }
  return Notation::sum(terms);
}

}  // namespace

Notation file_notation(const System& system) {
  Notation notation;
  notation.spell_out_roots(system.variable);
  return notation;
}

std::string declarations_text(const System& system) {
  const Notation notation = file_notation(system);
  std::string text;
  for (const std::string& condition : assumptions(system, notation))
    text += fmt::format("# Assumes {}.\n", condition);
  if (system.frequency_value)
    text += fmt::format("# At {} = {}.\n", system.frequency.name(), notation(*system.frequency_value));
  text += fmt::format("variable {}\nfrequency {}\n", system.variable.name(), system.frequency.name());
  std::vector<std::string> symbolic;
  for (const Parameter& parameter : system.parameters) {
    const std::string value = parameter.value ? " = " + notation(*parameter.value) : "";
    // One whose value is built in is a shorthand, so that a later --set is refused and not ignored.
    if (parameter.symbolic) {
      symbolic.push_back(parameter.name + value);
    } else {
      text += fmt::format("let {}{}\n", parameter.name, value);
    }
  }
  return symbolic.empty() ? text : text + fmt::format("parameter {}\n", fmt::join(symbolic, ", "));
}

std::string places_text(const System& system) {
  const Notation notation = file_notation(system);
  std::string text;
  for (const Point& point : system.points)
    text += fmt::format("point {} = {}\n", point.name, position_text(point, notation));
  if (system.at) text += fmt::format("at {}\n", point_text(*system.at, notation));
  for (const Boundary& boundary : system.boundaries) {
    text += fmt::format("boundary {} {}", point_text(boundary.point, notation),
                        condition_word(boundary.condition));
    text += boundary.kept.empty() ? "\n" : fmt::format(" [{}]\n", fmt::join(boundary.kept, ", "));
  }
  return text;
}

std::vector<std::vector<std::string>> matrix_cells(const Matrix& matrix, const Notation& notation) {
  std::vector<std::vector<std::string>> cells(matrix.rows());
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < matrix.columns(); ++j) cells[i].push_back(notation(matrix(i, j)));
  }
  return cells;
}

std::string matrix_text(const std::string& lead, const std::string& margin,
                        const std::vector<std::vector<std::string>>& cells) {
  constexpr size_t width = 100;  // a longer row is written one entry to a line
  const std::string new_line = fmt::format(",\n{:{}}", margin, lead.size() + 1);
  std::vector<std::string> rows;
  for (const std::vector<std::string>& entries : cells) {
    const std::string row = fmt::format("[{}]", fmt::join(entries, ", "));
    rows.push_back(row.size() <= width ? row : fmt::format("[{}]", fmt::join(entries, new_line + " ")));
  }
  return fmt::format("{}[{}]\n", lead, fmt::join(rows, new_line));
}

std::string system_file(const System& system) {
  const Notation notation = file_notation(system);
  std::string text = fmt::format("# The first-order system dY/d{} = M Y.\n", system.variable.name());
  text += declarations_text(system);
  text += fmt::format("unknowns {}\n", fmt::join(system.unknowns, ", "));
  text += matrix_text("matrix ", "", matrix_cells(system.matrix, notation));
  for (const Eliminated& unknown : system.eliminated) {
    text += fmt::format("let {} = {}\n", unknown.name, combination_text(unknown.row, system, notation));
  }
  if (system.tortoise) text += fmt::format("tortoise {}\n", notation(*system.tortoise));
  return text + places_text(system);
}

Json declarations_json(const System& system) {
  const Notation notation = file_notation(system);
  Json parameters = Json::object();
  for (const Parameter& parameter : system.parameters) {
    parameters[parameter.name] = parameter.value ? Json(notation(*parameter.value)) : Json();
  }
  if (system.frequency_value) parameters[system.frequency.name()] = notation(*system.frequency_value);
  return {{"format", 1},
          {"variable", system.variable.name()},
          {"frequency", system.frequency.name()},
          {"parameters", parameters},
          {"assumptions", assumptions(system, notation)},
          {"unknowns", system.unknowns}};
}

std::string system_json(const System& system) {
  const Notation notation = file_notation(system);
  Json json = declarations_json(system);
  json["matrix"] = matrix_cells(system.matrix, notation);
  json["eliminated"] = Json::array();
  for (const Eliminated& unknown : system.eliminated) {
    Json row = Json::array();
    for (const Scalar& entry : unknown.row) row.push_back(notation(entry));
    json["eliminated"].push_back({{"name", unknown.name}, {"coefficients", row}});
  }
  json["tortoise"] = system.tortoise ? Json(notation(*system.tortoise)) : Json();
  json["points"] = Json::object();
  for (const Point& point : system.points) json["points"][point.name] = position_text(point, notation);
  json["at"] = system.at ? Json(position_text(*system.at, notation)) : Json();
  json["boundaries"] = Json::array();
  for (const Boundary& boundary : system.boundaries) {
    Json entry{{"point", position_text(boundary.point, notation)},
               {"condition", condition_word(boundary.condition)}};
    if (!boundary.kept.empty()) entry["keep"] = boundary.kept;
    json["boundaries"].push_back(entry);
  }
  return json.dump(2) + "\n";
}

}  // namespace qnmasym::inline report
