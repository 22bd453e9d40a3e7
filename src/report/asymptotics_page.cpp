#include <fmt/format.h>

#include "report/asymptotics.h"
#include "report/solution_parts.h"
#include "report/steps.h"

namespace qnmasym {
namespace {

std::vector<std::string> given_values(const Page& page, const Formulas& formulas, const System& system) {
  std::vector<std::string> values;
  const auto add = [&](const std::string& name, const Scalar& value) {
    values.push_back(page.math(formulas.notation().name(name) + " = " + formulas(value)));
  };
  for (const Parameter& parameter : system.parameters) {
    if (!parameter.symbolic && parameter.value) add(parameter.name, *parameter.value);
  }
  if (system.frequency_value) add(system.frequency.name(), *system.frequency_value);
  return values;
}

void write_introduction(Page& page, const Formulas& formulas, const System& system, const Point& point) {
  const Notation& notation = formulas.notation();
  const std::string name = point.name.empty() ? "" : " (" + page.math(notation.name(point.name)) + ")";
  page.heading("Formal solutions at " + page.math(formulas.variable() + " = " + formulas.position()) + name);
  std::vector<std::string> unknowns;
  for (const std::string& unknown : system.unknowns) unknowns.push_back(notation.name(unknown));
  const std::string form = notation.product({notation.function("exp", notation.name("Upsilon")),
                                             formulas.local() + "^" + notation.name("Delta"), "F"});
  page.line(
      0, page.math(fmt::format("Y = ({}) = {}", fmt::join(unknowns, ", "), form)) +
             (formulas.local_definition().empty() ? "" : ", with " + page.math(formulas.local_definition())));
  if (const auto values = given_values(page, formulas, system); !values.empty()) {
    page.line(0, fmt::format("For {}.", fmt::join(values, ", ")));
  }
  write_real_roots(page, formulas);
}

void write_series(Page& page, const Formulas& formulas, const System& system, const FormalSolution& solution,
                  const Rational& omitted) {
  const Notation& notation = formulas.notation();
  std::vector<std::pair<std::string, const SeriesTerms*>> unknowns;
  for (size_t k = 0; k < system.unknowns.size(); ++k)
    unknowns.emplace_back(system.unknowns[k], &solution.series[k]);
  for (size_t k = 0; k < system.eliminated.size(); ++k)
    unknowns.emplace_back(system.eliminated[k].name, &solution.derived[k]);

  const SeriesTerm rest{omitted, solution.log, 1};
  for (const auto& [name, series] : unknowns) {
    std::vector<std::string> terms = formulas.terms(*series);
    terms.push_back("O" + Notation::grouped(formulas.term(rest, formulas.local())));
    page.sum(1, page.either("F_{" + notation.name(name) + "} =", "F[" + name + "] ="), terms);
  }
  page.line(1, "Leading behaviour:");
  for (const auto& [name, series] : unknowns) {
    if (series->empty()) {
      page.line(
          2, page.math(notation.name(name) + " = O" + Notation::grouped(formulas.behaviour(solution, rest))));
      continue;
    }
    auto leading = series->begin();
    while (leading + 1 != series->end() && leading[1].power == leading->power) ++leading;
    page.line(2, page.math(notation.name(name) + page.either(" \\sim ", " ~ ") +
                           formulas.behaviour(solution, *leading)));
  }
}

}  // namespace

std::string asymptotics_page(const System& system, const Asymptotics& result, Style style) {
  const AsymptoticsRequest& request = result.request;
  const Formulas formulas(system, request.point, style);
  Page page(style);
  write_introduction(page, formulas, system, request.point);
  if (request.steps) write_steps(page, formulas, result);
  int number = 1;
  for (size_t k = 0; k < result.solutions.size(); ++k) {
    const FormalSolution& solution = result.solutions[k];
    const int count = conjugate_count(system.field, solution.field);
    page.heading(count == 1 ? fmt::format("Solution {}", number)
                            : fmt::format("Solutions {} to {}", number, number + count - 1));
    number += count;
    if (count > 1) {
      page.line(1, "One for each root of " +
                       root_equations(page, formulas, named_roots(system.field, solution.field)));
    }
    page.sum(1, formulas.notation().name("Upsilon") + " =", formulas.terms(solution.exponential));
    page.sum(1, formulas.notation().name("Delta") + " =", {formulas(solution.power)});
    write_numerical_values(page, 1, formulas, solution);
    write_series(page, formulas, system, solution, request.point.position ? request.order : -request.order);
    if (request.verify) page.line(1, residual_text(page, formulas, result.residuals[k]));
  }
  const std::vector<std::string> assumptions = assumption_texts(page, formulas, result.assumptions);
  if (!assumptions.empty()) page.heading("Assumptions");
  for (const std::string& text : assumptions) page.line(1, text);
  return page.finished();
}

}  // namespace qnmasym
