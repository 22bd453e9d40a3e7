#include <fmt/format.h>
#include <fmt/ranges.h>

#include "report/asymptotics.h"
#include "report/solution_parts.h"
#include "report/steps.h"

namespace qnmasym::inline report {
namespace {

void write_introduction(Page& page, const SolutionWriter& writer, const System& system, const Point& point) {
  const Notation& notation = writer.notation();
  const std::string name = point.name.empty() ? "" : " (" + page.math(notation.name(point.name)) + ")";
  page.heading("Formal solutions at " + page.math(writer.location()) + name);
  std::vector<std::string> unknowns;
  for (const std::string& unknown : system.unknowns) unknowns.push_back(notation.name(unknown));
  const std::string form = notation.product({notation.function("exp", notation.name("Upsilon")),
                                             writer.local() + "^" + notation.name("Delta"), "F"});
  page.line(0,
            page.math(fmt::format("Y = ({}) = {}", fmt::join(unknowns, ", "), form)) +
                (writer.local_definition().empty() ? "" : ", with " + page.math(writer.local_definition())));
  write_given_values(page, writer, system);
  write_real_roots(page, writer);
}

/// Each unknown as it is written, with its series.
std::vector<std::pair<std::string, const SeriesTerms*>> unknowns(const Notation& notation,
                                                                 const System& system,
                                                                 const FormalSolution& solution) {
  std::vector<std::pair<std::string, const SeriesTerms*>> all;
  all.reserve(system.unknowns.size() + system.eliminated.size());
  for (size_t k = 0; k < system.unknowns.size(); ++k)
    all.emplace_back(notation.name(system.unknowns[k]), &solution.series[k]);
  for (size_t k = 0; k < system.eliminated.size(); ++k)
    all.emplace_back(notation.name(system.eliminated[k].name), &solution.derived[k]);
  return all;
}

void write_series(Page& page, const SolutionWriter& writer, const System& system,
                  const FormalSolution& solution, int omitted) {
  for (const auto& [name, series] : unknowns(writer.notation(), system, solution)) {
    std::vector<std::string> terms = writer.terms(*series);
    terms.push_back(writer.order_of(omitted, solution.log));
    page.sum(1, page.either("F_{" + name + "} =", "F[" + name + "] ="), terms);
  }
}

void write_leading(Page& page, const SolutionWriter& writer, const System& system,
                   const FormalSolution& solution, int omitted) {
  page.line(1, "Leading behaviour:");
  for (const auto& [name, series] : unknowns(writer.notation(), system, solution)) {
    if (series->empty()) {
      page.line(2, page.math(name + " = O" +
                             Notation::grouped(writer.behaviour(solution, {omitted, solution.log, 1}))));
      continue;
    }
    auto leading = series->begin();
    while (leading + 1 != series->end() && leading[1].power == leading->power) ++leading;
    page.line(2, page.math(name + page.either(" \\sim ", " ~ ") + writer.behaviour(solution, *leading)));
  }
}

}  // namespace

std::string asymptotics_page(const System& system, const Asymptotics& result, Style style) {
  const AsymptoticsRequest& request = result.request;
  const SolutionWriter writer(system, request.point, style);
  Page page(style);
  write_introduction(page, writer, system, request.point);
  if (request.steps) write_steps(page, writer, result);
  const int direction = request.point.position ? 1 : -1;
  int number = 1;
  for (size_t k = 0; k < result.solutions.size(); ++k) {
    const FormalSolution& solution = result.solutions[k];
    const int count = conjugate_count(system.field, solution.field);
    page.heading(count == 1 ? fmt::format("Solution {}", number)
                            : fmt::format("Solutions {} to {}", number, number + count - 1));
    number += count;
    if (count > 1) {
      page.line(1, "One for each root of " +
                       root_equations(page, writer, named_roots(system.field, solution.field)));
    }
    page.sum(1, writer.notation().name("Upsilon") + " =", writer.terms(solution.exponential));
    page.sum(1, writer.notation().name("Delta") + " =", {writer.notation().exponent(solution.power)});
    write_numerical_values(page, 1, writer, solution);
    write_series(page, writer, system, solution, request.order * direction);
    const bool further = !result.longer.empty();
    write_leading(page, writer, system, further ? result.longer[k] : solution,
                  (request.order + (further ? look_ahead : 0)) * direction);
    if (request.verify) page.line(1, residual_text(page, writer, result.residuals[k]));
  }
  const std::vector<std::string> assumptions = assumption_texts(page, writer, result.assumptions);
  if (!assumptions.empty()) page.heading("Assumptions");
  for (const std::string& text : assumptions) page.line(1, text);
  return page.finished();
}

}  // namespace qnmasym::inline report
