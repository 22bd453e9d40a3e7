#include <map>
#include <nlohmann/json.hpp>
#include <sstream>

#include "report/asymptotics.h"
#include "report/solution_parts.h"
#include "report/steps.h"

namespace qnmasym::inline report {
namespace {

using Json = nlohmann::ordered_json;

/// Factoring long numerators costs more than finding them, and programs do not need it.
constexpr long factor_limit = 24;

Json series_json(const SolutionWriter& writer, const std::vector<SeriesTerms>& components, int direction) {
  std::map<std::pair<Rational, int>, Json> terms;
  for (size_t i = 0; i < components.size(); ++i) {
    for (const SeriesTerm& term : components[i]) {
      Json& entry = terms[{term.power * direction, term.log}];
      if (entry.is_null()) {
        entry = {{"power", term.power.str()},
                 {"log", term.log},
                 {"coefficients", std::vector<std::string>(components.size(), "0")}};
      }
      entry["coefficients"][i] = writer(term.coefficient);
    }
  }
  Json list = Json::array();
  for (auto& [key, entry] : terms) list.push_back(std::move(entry));
  return list;
}

Json eliminated_json(const SolutionWriter& writer, const System& system, const FormalSolution& solution) {
  Json list = Json::array();
  for (size_t k = 0; k < system.eliminated.size(); ++k) {
    Json series = Json::array();
    for (const SeriesTerm& term : solution.derived[k]) {
      series.push_back(
          {{"power", term.power.str()}, {"log", term.log}, {"coefficient", writer(term.coefficient)}});
    }
    list.push_back({{"name", system.eliminated[k].name}, {"series", std::move(series)}});
  }
  return list;
}

Json residual_json(const Residual& residual) {
  return {{"verified", residual.passed},
          {"power", residual.power ? Json((*residual.power - 1).str()) : Json()},
          {"log", residual.log}};
}

Json parameters_json(const SolutionWriter& writer, const System& system) {
  Json values = Json::object();
  for (const Parameter& parameter : system.parameters) {
    if (!parameter.symbolic && parameter.value) values[parameter.name] = writer(*parameter.value);
  }
  if (system.frequency_value) values[system.frequency.name()] = writer(*system.frequency_value);
  return values;
}

Json steps_json(const SolutionWriter& writer, const Asymptotics& result) {
  Page page(Style::plain);
  write_steps(page, writer, result);
  Json lines = Json::array();
  std::istringstream text(page.finished());
  for (std::string line; std::getline(text, line);) lines.push_back(line);
  return lines;
}

}  // namespace

std::string asymptotics_json(const System& system, const Asymptotics& result) {
  const AsymptoticsRequest& request = result.request;
  const SolutionWriter writer(system, request.point, Style::plain, factor_limit);
  Json json{{"format", 1},
            {"variable", system.variable.name()},
            {"point", request.point.position ? writer.position() : "infinity"},
            {"unknowns", system.unknowns},
            {"order", request.order},
            {"parameters", parameters_json(writer, system)},
            {"assumptions", assumption_texts(Page(Style::plain), writer, result.assumptions)}};
  if (Json roots = real_roots_json(writer); !roots.empty()) json["where"] = std::move(roots);
  if (request.normalise) json["normalised"] = *request.normalise;
  if (!result.notes.empty()) json["notes"] = result.notes;
  if (request.steps) json["steps"] = steps_json(writer, result);
  Json& solutions = json["solutions"] = Json::array();
  for (size_t k = 0; k < result.solutions.size(); ++k) {
    Json entry = leading_json(writer, result.solutions[k], system.field);
    entry["series"] = series_json(writer, result.solutions[k].series, request.point.position ? 1 : -1);
    if (!system.eliminated.empty())
      entry["eliminated"] = eliminated_json(writer, system, result.solutions[k]);
    if (request.verify) entry["residual"] = residual_json(result.residuals[k]);
    solutions.push_back(std::move(entry));
  }
  return json.dump(1) + '\n';
}

}  // namespace qnmasym::inline report
