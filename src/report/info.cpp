#include "report/info.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <nlohmann/json.hpp>

#include "report/modes/boundaries.h"
#include "report/modes/spectrum.h"
#include "report/modes/speeds.h"
#include "report/solution_parts.h"
#include "system/coefficients.h"

namespace qnmasym::inline report {
namespace {

using Json = nlohmann::ordered_json;

std::string kind_name(SingularPoint::Kind kind) {
  constexpr std::array names{"ordinary", "apparent", "regular", "irregular", "unexpanded"};
  return names.at(static_cast<size_t>(kind));
}

void write_solution(Page& page, const SolutionWriter& writer, const SingularPoint& point,
                    const FormalSolution& solution) {
  std::vector<std::string> parts;
  if (point.kind == SingularPoint::Kind::irregular)
    parts.push_back("Upsilon = " + writer.sum(solution.exponential));
  parts.push_back("Delta = " + writer.notation().exponent(solution.power));
  if (solution.log > 0) parts.push_back("with " + writer.term({0, solution.log, 1}, writer.local()));
  if (const std::vector<FieldPtr> roots = named_roots(point.field, solution.field); !roots.empty()) {
    parts.push_back("for each root of " + root_equations(page, writer, roots));
  }
  page.line(1, fmt::to_string(fmt::join(parts, ", ")));
}

void write_point(Page& page, const System& system, const SingularPoint& point) {
  const SolutionWriter writer(system, point.point, Style::plain);
  std::string title = writer.location();
  if (!point.point.name.empty()) title += " (" + point.point.name + ")";
  const std::vector<FieldPtr> roots = named_roots(system.field, point.field);
  if (!roots.empty()) title += ", for each root of " + root_equations(page, writer, roots);
  title += ": " + kind_name(point.kind);
  if (point.kind == SingularPoint::Kind::irregular) {
    title += fmt::format(", rank {}, ramification {}", point.rank.str(), point.ramification);
  }
  page.heading(title);
  if (!point.reason.empty()) page.line(1, point.reason);
  if (!roots.empty() && point.point.position->symbols() == 0) {
    for (const Valuation& values : root_choices(point.field)) {
      page.line(1, writer.variable() + " = " + approximate(*point.point.position, values, Style::plain));
    }
  }
  if (point.kind == SingularPoint::Kind::irregular && !writer.local_definition().empty()) {
    page.line(1, writer.local_definition());
  }
  for (const FormalSolution& solution : point.solutions) write_solution(page, writer, point, solution);
}

Json point_json(const System& system, const SingularPoint& point) {
  const SolutionWriter writer(system, point.point, Style::plain);
  Json json{{"point", writer.position()}};
  if (!point.point.name.empty()) json["name"] = point.point.name;
  // The roots in the solutions' own "where" come after these.
  json["where"] = roots_json(writer, named_roots(system.field, point.field));
  json["kind"] = kind_name(point.kind);
  if (!point.reason.empty()) json["reason"] = point.reason;
  json["rank"] = point.rank.str();
  json["ramification"] = point.ramification;
  json["solutions"] = Json::array();
  for (const FormalSolution& solution : point.solutions) {
    json["solutions"].push_back(leading_json(writer, solution, point.field));
    json["solutions"].back()["log"] = solution.log;
  }
  return json;
}

}  // namespace

std::string info_text(const Info& info) {
  const System& system = info.system;
  const SolutionWriter writer(system, {}, Style::plain);
  Page page(Style::plain);
  page.heading(fmt::format("Singular points of the system for Y = ({})", fmt::join(system.unknowns, ", ")));
  page.line(
      0, fmt::format(
             "A solution starts as exp(Upsilon) times the power Delta of {0} - {0}0, or of {0} at infinity.",
             writer.variable()));
  page.line(0, "The kinds hold for generic values of the symbols.");
  if (!is_rational(system))
    page.line(0,
              "A zero of a denominator that is not rational is listed only if the file names it as a point.");
  write_given_values(page, writer, system);
  write_real_roots(page, writer);
  for (const SingularPoint& point : info.points) write_point(page, system, point);
  if (info.boundaries.empty()) return page.finished();

  const std::string values = parameters_text(info.evaluated);
  page.heading("Waves at the boundaries" + (values.empty() ? "" : ", for " + values));
  return page.finished() + boundaries_text(info.boundaries, info.evaluated) +
         speeds_text(info.speeds, system.variable.name());
}

std::string info_json(const Info& info) {
  const System& system = info.system;
  const SolutionWriter writer(system, {}, Style::plain);
  Json json{{"format", 1},
            {"variable", system.variable.name()},
            {"unknowns", system.unknowns},
            {"parameters", Json::object()}};
  for (const auto& [name, value] : parameter_values(system)) json["parameters"][name] = value;
  if (Json roots = real_roots_json(writer); !roots.empty()) json["where"] = std::move(roots);
  for (const SingularPoint& point : info.points) json["singular_points"].push_back(point_json(system, point));
  json["boundaries"] = boundaries_json(info.boundaries, info.evaluated);
  json["characteristic_speeds"] = speeds_json(info.speeds);
  return json.dump(1) + '\n';
}

}  // namespace qnmasym::inline report
