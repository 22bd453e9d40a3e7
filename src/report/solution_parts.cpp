#include "report/solution_parts.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

namespace qnmasym::inline report {
namespace {

using Json = nlohmann::ordered_json;

std::vector<FieldPtr> free_roots(const FieldPtr& top) {
  std::vector<FieldPtr> roots = named_roots(ground_field(), top);
  std::erase_if(roots, [](const FieldPtr& field) { return field->root != Root::any; });
  return roots;
}

bool is_irrational(const Scalar& value) {
  return value.symbols() == 0 && (value.field() != ground_field() || has_atoms(value));
}

std::vector<std::string> approximate_terms(const SolutionWriter& writer, const SeriesTerms& terms,
                                           const Valuation& values) {
  const Notation& notation = writer.notation();
  std::vector<std::string> texts;
  for (const SeriesTerm& term : terms) {
    const std::string number = approximate(term.coefficient, values, notation.style());
    const bool is_sum = number.find(" + ") != std::string::npos || number.find(" - ") != std::string::npos;
    texts.push_back(notation.product(
        {is_sum ? Notation::grouped(number) : number, notation.power(writer.local(), term.power)}));
  }
  return texts;
}

std::string approximate_roots(const Page& page, const Notation& notation, const FieldPtr& top,
                              const Valuation& values) {
  std::string text;
  for (const FieldPtr& root : free_roots(top)) {
    if (root->symbols != 0) continue;
    text +=
        (text.empty() ? " for " : ", ") + page.math(notation.generator_name(root) + " = " +
                                                    approximate(generator(root), values, notation.style()));
  }
  return text;
}

std::string assumption_text(const Page& page, const SolutionWriter& writer, const Assumption& assumption) {
  const Notation& notation = writer.notation();
  const std::string value = writer(assumption.value);
  switch (assumption.kind) {
    case Assumption::Kind::nonzero:
      return page.math(value + page.either(" \\neq 0", " != 0"));
    case Assumption::Kind::non_integer:
      return page.math(value) + " is not an integer";
    case Assumption::Kind::principal_root:
      return page.math(notation.function("sqrt", writer(assumption.value.pow(2))) + " = " + value);
    case Assumption::Kind::positive:
      return page.math(value) + " has a positive real part";
    case Assumption::Kind::roots_apart:
      break;
  }
  const std::string unknown = notation.name(writer.fresh_name("s"));
  return "no difference of two roots " + page.math(unknown) + " of " +
         page.math(notation.polynomial(assumption.polynomial, unknown)) + " is an integer";
}

}  // namespace

int conjugate_count(const FieldPtr& base, const FieldPtr& top) {
  int count = 1;
  for (const FieldPtr& root : named_roots(base, top)) count *= root->degree;
  return count;
}

std::string root_equations(const Page& page, const SolutionWriter& writer,
                           const std::vector<FieldPtr>& roots) {
  std::string text;
  for (const FieldPtr& root : roots) {
    text += (text.empty() ? "" : " and ") + page.math(writer.defining_polynomial(root) + " = 0");
  }
  return text;
}

void write_given_values(Page& page, const SolutionWriter& writer, const System& system) {
  std::vector<std::string> values;
  const auto add = [&](const std::string& name, const Scalar& value) {
    values.push_back(page.math(writer.notation().name(name) + " = " + writer(value)));
  };
  for (const Parameter& parameter : system.parameters) {
    if (!parameter.symbolic && parameter.value) add(parameter.name, *parameter.value);
  }
  if (system.frequency_value) add(system.frequency.name(), *system.frequency_value);
  if (!values.empty()) page.line(0, fmt::format("For {}.", fmt::join(values, ", ")));
}

void write_real_roots(Page& page, const SolutionWriter& writer) {
  const Notation& notation = writer.notation();
  for (const FieldPtr& root : writer.real_roots()) {
    page.line(0, page.math(notation.generator_name(root)) + " is the root of " +
                     root_equations(page, writer, {root}) + " near " +
                     page.math(approximate(generator(root), {}, notation.style())) + ".");
  }
  for (const Symbol zero : writer.zeros()) {
    const Atom& atom = *atom_of(zero);
    page.line(0, page.math(writer(Scalar(zero))) + " is the zero of " + page.math(writer(atom.argument)) +
                     " near " + page.math(approximate(Scalar(zero), {}, notation.style())) + ".");
  }
}

void write_numerical_values(Page& page, int depth, const SolutionWriter& writer,
                            const FormalSolution& solution) {
  const Notation& notation = writer.notation();
  const auto symbolic = [](const Scalar& value) { return value.symbols() != 0; };
  const bool upsilon = std::ranges::any_of(solution.exponential, is_irrational, &SeriesTerm::coefficient) &&
                       std::ranges::none_of(solution.exponential, symbolic, &SeriesTerm::coefficient);
  const bool delta = is_irrational(solution.power);
  for (const Valuation& values : root_choices(solution.field)) {
    const std::string roots = approximate_roots(page, notation, solution.field, values);
    if (upsilon || delta) {
      page.line(depth, "Numerically" + roots + ":");
    } else if (!roots.empty()) {
      page.line(depth, "One" + roots);
    }
    if (upsilon)
      page.sum(depth + 1, notation.name("Upsilon") + " =",
               approximate_terms(writer, solution.exponential, values));
    if (delta)
      page.sum(depth + 1, notation.name("Delta") + " =",
               {approximate(solution.power, values, notation.style())});
  }
}

std::vector<std::string> assumption_texts(const Page& page, const SolutionWriter& writer,
                                          const std::vector<Assumption>& assumptions) {
  std::vector<std::tuple<Assumption::Kind, size_t, std::string>> sorted;
  for (const Assumption& assumption : assumptions) {
    std::string text = assumption_text(page, writer, assumption);
    const std::vector<FieldPtr> roots =
        free_roots(join(assumption.value.field(), assumption.polynomial.field()));
    if (!roots.empty()) text += ", where " + root_equations(page, writer, roots);
    sorted.emplace_back(assumption.kind, text.size(), text);
  }
  std::ranges::sort(sorted);
  std::vector<std::string> texts;
  for (auto& [kind, size, text] : sorted) {
    if (texts.empty() || texts.back() != text) texts.push_back(std::move(text));
  }
  return texts;
}

Json roots_json(const SolutionWriter& writer, const std::vector<FieldPtr>& roots) {
  Json list = Json::array();
  for (const FieldPtr& root : roots) {
    list.push_back({{"name", writer.notation().generator_name(root)},
                    {"polynomial", writer.defining_polynomial(root)},
                    {"degree", root->degree}});
    if (root->root == Root::real) list.back()["value"] = approximate(generator(root), {}, Style::plain);
  }
  return list;
}

Json real_roots_json(const SolutionWriter& writer) {
  Json list = roots_json(writer, writer.real_roots());
  for (const Symbol zero : writer.zeros()) {
    list.push_back({{"name", writer(Scalar(zero))},
                    {"function", writer(atom_of(zero)->argument)},
                    {"value", approximate(Scalar(zero), {}, Style::plain)}});
  }
  return list;
}

Json leading_json(const SolutionWriter& writer, const FormalSolution& solution, const FieldPtr& base) {
  Json exponential = Json::array();
  for (const SeriesTerm& term : solution.exponential) {
    exponential.push_back({{"power", term.power.str()}, {"coefficient", writer(term.coefficient)}});
  }
  return {{"exponential", std::move(exponential)},
          {"power", writer(solution.power)},
          {"where", roots_json(writer, named_roots(base, solution.field))}};
}

}  // namespace qnmasym::inline report
