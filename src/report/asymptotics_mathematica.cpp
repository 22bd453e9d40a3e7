#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "report/asymptotics.h"
#include "report/steps.h"

namespace qnmasym::inline report {
namespace {

template <class Texts>
std::string list(const Texts& items, const char* separator = ", ") {
  return fmt::format("{{{}}}", fmt::join(items, separator));
}

std::vector<std::string> root_equations(const SolutionWriter& writer, const FieldPtr& base,
                                        const FieldPtr& top) {
  std::vector<std::string> equations;
  for (const FieldPtr& root : named_roots(base, top))
    equations.push_back(writer.defining_polynomial(root) + " == 0");
  return equations;
}

std::string condition(const SolutionWriter& writer, const Assumption& assumption) {
  const std::string value = writer(assumption.value);
  switch (assumption.kind) {
    case Assumption::Kind::nonzero:
      return value + " != 0";
    case Assumption::Kind::non_integer:
      return "NotElement[" + value + ", Integers]";
    case Assumption::Kind::principal_root:
      return "Sqrt[" + writer(assumption.value.pow(2)) + "] == " + value;
    case Assumption::Kind::positive:
      return "Re[" + value + "] > 0";
    case Assumption::Kind::roots_apart:
      break;
  }
  const std::string polynomial = writer.notation().polynomial(assumption.polynomial, "#");
  std::vector<std::string> conditions;
  for (int i = 2; i <= assumption.polynomial.degree(); ++i) {
    for (int j = 1; j < i; ++j) {
      conditions.push_back(
          fmt::format("NotElement[Root[{0} &, {1}] - Root[{0} &, {2}], Integers]", polynomial, i, j));
    }
  }
  return fmt::to_string(fmt::join(conditions, " && "));
}

std::string assumptions(const SolutionWriter& writer, const System& system, const Asymptotics& result) {
  std::set<std::string> conditions;
  for (const Assumption& assumption : result.assumptions) {
    const auto where =
        root_equations(writer, system.field, join(assumption.value.field(), assumption.polynomial.field()));
    const std::string text = condition(writer, assumption);
    conditions.insert(where.empty() ? text : fmt::format("Implies[{}, {}]", fmt::join(where, " && "), text));
  }
  return list(conditions);
}

std::string solution_text(const SolutionWriter& writer, const System& system,
                          const FormalSolution& solution) {
  std::vector<std::string> series;
  for (const auto* part : {&solution.series, &solution.derived}) {
    for (const SeriesTerms& terms : *part) series.push_back(writer.sum(terms));
  }
  return fmt::format("  <|\"Upsilon\" -> {},\n    \"Delta\" -> {},\n    \"Where\" -> {},\n    \"F\" -> {}|>",
                     writer.sum(solution.exponential), writer(solution.power),
                     list(root_equations(writer, system.field, solution.field)), list(series, ",\n      "));
}

/// The steps and the verification, as plain text.
std::string comment(const System& system, const Asymptotics& result) {
  const SolutionWriter writer(system, result.request.point, Style::plain);
  Page page(Style::plain);
  page.line(0, "The unknowns are Exp[Upsilon] z^Delta F, once for each root of the equations in \"Where\".");
  if (result.request.steps) write_steps(page, writer, result);
  for (const Residual& residual : result.residuals) page.line(0, residual_text(page, writer, residual));
  std::string text = page.finished();
  text.pop_back();
  return "(* " + text + " *)\n";
}

}  // namespace

std::string asymptotics_mathematica(const System& system, const Asymptotics& result) {
  const SolutionWriter writer(system, result.request.point, Style::mathematica);
  std::vector<std::string> unknowns, solutions;
  for (const std::string& name : system.unknowns) unknowns.push_back('"' + name + '"');
  for (const Eliminated& unknown : system.eliminated) unknowns.push_back('"' + unknown.name + '"');
  for (const FormalSolution& solution : result.solutions)
    solutions.push_back(solution_text(writer, system, solution));

  return comment(system, result) +
         within_roots(
             writer,
             fmt::format(
                 "<|\"Variable\" -> {}, \"Point\" -> {}, \"z\" -> {}, \"Unknowns\" -> {}, \"Order\" -> {},\n"
                 " \"Assumptions\" -> {},\n \"Solutions\" -> {{\n{}}}|>",
                 writer.variable(), writer.position(), writer.local(), list(unknowns), result.request.order,
                 assumptions(writer, system, result), fmt::join(solutions, ",\n"))) +
         "\n";
}

}  // namespace qnmasym::inline report
