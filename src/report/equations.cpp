#include "report/equations.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "report/page.h"
#include "report/solution_writer.h"
#include "report/system_file.h"

namespace qnmasym::inline report {
namespace {

/// An unknown with its primes, as a function of the variable where the style needs that.
std::string jet_text(const std::string& unknown, int order, const System& system, const Notation& notation) {
  const size_t stem = std::min(unknown.find('\''), unknown.size());
  std::string text = notation.name(unknown.substr(0, stem)) + unknown.substr(stem) + std::string(order, '\'');
  if (notation.style() != Style::mathematica) return text;
  return fmt::format("{}[{}]", text, notation.name(system.variable.name()));
}

/// The highest derivatives come first.
std::vector<std::string> equation_terms(const Combination& equation, const System& system,
                                        const Notation& notation) {
  std::vector<std::pair<Jet, Scalar>> ordered(equation.begin(), equation.end());
  std::ranges::stable_sort(ordered, {}, [](const auto& term) { return -term.first.order; });
  std::vector<std::string> terms;
  terms.reserve(ordered.size());
  for (const auto& [jet, coefficient] : ordered)
    terms.push_back(notation.times(
        coefficient, jet_text(system.written.unknowns[jet.unknown], jet.order, system, notation)));
  return terms;
}

std::vector<std::string> row_terms(const std::vector<Scalar>& row, const System& system,
                                   const Notation& notation) {
  std::vector<std::string> terms;
  for (size_t k = 0; k < row.size(); ++k) {
    if (!row[k].is_zero())
      terms.push_back(notation.times(row[k], jet_text(system.unknowns[k], 0, system, notation)));
  }
  return terms;
}

std::vector<std::string> equation_texts(const System& system, const Notation& notation, const char* ending) {
  std::vector<std::string> texts;
  texts.reserve(system.written.equations.size());
  for (const Combination& equation : system.written.equations)
    texts.push_back(Notation::sum(equation_terms(equation, system, notation)) + ending);
  return texts;
}

std::vector<std::string> component_texts(const System& system, const Notation& notation) {
  std::vector<std::string> texts;
  texts.reserve(system.unknowns.size());
  for (const std::string& name : system.unknowns) texts.push_back(jet_text(name, 0, system, notation));
  return texts;
}

std::vector<std::string> nonzero_texts(const System& system, const Notation& notation, const char* ending) {
  std::vector<std::string> texts;
  texts.reserve(system.nonzero.size());
  for (const Scalar& value : system.nonzero) texts.push_back(notation(value) + ending);
  std::ranges::sort(texts);
  return texts;
}

Notation background_notation(const BackgroundProblem& problem) {
  Notation notation(Style::plain, 200, problem.unknowns);
  notation.spell_out_roots(problem.variable);
  return notation;
}

}  // namespace

std::string equations_comment(const System& system) {
  std::string text = fmt::format("# The equations, for {}:\n", fmt::join(system.written.unknowns, ", "));
  for (const std::string& equation : equation_texts(system, file_notation(system), " = 0"))
    text += fmt::format("#   equation {}\n", equation);
  return text;
}

nlohmann::ordered_json equations_json(const System& system) {
  return {{"unknowns", system.written.unknowns},
          {"equations", equation_texts(system, file_notation(system), " = 0")}};
}

std::string system_latex(const System& system, bool steps) {
  const SolutionWriter writer(system, {}, Style::latex);
  const Notation& notation = writer.notation();
  Page page(Style::latex);
  if (steps) {
    page.heading("The equations");
    for (const Combination& equation : system.written.equations)
      page.sum(0, "0 =", equation_terms(equation, system, notation));
  }
  page.heading("The first-order system");
  page.line(0, page.math(fmt::format("Y' = M Y, \\quad Y = ({})",
                                     fmt::join(component_texts(system, notation), ", "))));
  page.matrix(0, "M", matrix_cells(system.matrix, notation));
  for (const Eliminated& unknown : system.eliminated)
    page.sum(0, notation.name(unknown.name) + " =", row_terms(unknown.row, system, notation));
  std::vector<Scalar> named;
  for (const FieldPtr& root : writer.real_roots()) named.push_back(generator(root));
  for (const Symbol zero : writer.zeros()) named.emplace_back(zero);
  for (const Scalar& root : named)
    page.line(0, page.math(notation(root) + " \\approx " + approximate(root, {}, Style::latex)));
  for (const std::string& condition : nonzero_texts(system, notation, " \\neq 0"))
    page.line(0, "Assumes " + page.math(condition) + ".");
  return page.finished();
}

std::string system_mathematica(const System& system, bool steps) {
  const SolutionWriter writer(system, {}, Style::mathematica);
  const Notation& notation = writer.notation();
  std::vector<std::string> rows, eliminated;
  for (const std::vector<std::string>& cells : matrix_cells(system.matrix, notation))
    rows.push_back(fmt::format("{{{}}}", fmt::join(cells, ", ")));
  eliminated.reserve(system.eliminated.size());
  for (const Eliminated& unknown : system.eliminated) {
    eliminated.push_back(jet_text(unknown.name, 0, system, notation) + " -> " +
                         Notation::sum(row_terms(unknown.row, system, notation)));
  }
  const auto entry = [](const char* key, const std::vector<std::string>& items, const char* separator) {
    return fmt::format(",\n \"{}\" -> {{{}}}", key, fmt::join(items, separator));
  };
  return within_roots(
             writer,
             "<|\"Variable\" -> " + writer.variable() +
                 (steps ? entry("Equations", equation_texts(system, notation, " == 0"), ",\n  ") : "") +
                 entry("Y", component_texts(system, notation), ", ") + entry("Matrix", rows, ",\n  ") +
                 entry("Eliminated", eliminated, ",\n  ") +
                 entry("Assumptions", nonzero_texts(system, notation, " != 0"), ", ") + "|>") +
         "\n";
}

std::string background_block(const BackgroundProblem& problem) {
  const Notation notation = background_notation(problem);
  std::string text = "background\n";
  if (!problem.unknowns.empty()) text += fmt::format("  unknowns {}\n", fmt::join(problem.unknowns, ", "));
  if (problem.equations.empty()) text += "  # The field equations hold as they stand.\n";
  for (const BackgroundEquation& equation : problem.equations) {
    text += fmt::format("  {}equation {} = 0  # {}{}\n", equation.is_implied ? "# " : "",
                        notation(equation.residual), equation.component,
                        equation.is_implied ? ", which follows from the others" : "");
  }
  return text + "end\n";
}

std::string background_json(const BackgroundProblem& problem) {
  const Notation notation = background_notation(problem);
  nlohmann::ordered_json json{{"format", 1},
                              {"variable", problem.variable.name()},
                              {"unknowns", problem.unknowns},
                              {"equations", nlohmann::ordered_json::array()}};
  for (const BackgroundEquation& equation : problem.equations) {
    json["equations"].push_back({{"component", equation.component},
                                 {"equation", notation(equation.residual) + " = 0"},
                                 {"implied", equation.is_implied}});
  }
  return json.dump(2) + "\n";
}

}  // namespace qnmasym::inline report
