#include "report/solution_parts.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

namespace qnmasym {
namespace {

using Json = nlohmann::ordered_json;

std::vector<FieldPtr> free_roots(const FieldPtr& top) {
  std::vector<FieldPtr> roots = named_roots(ground_field(), top);
  std::erase_if(roots, [](const FieldPtr& field) { return field->root != Root::any; });
  return roots;
}

bool is_algebraic_number(const Scalar& value) {
  return value.symbols() == 0 && value.field() != ground_field();
}

std::string approximate_sum(const Formulas& formulas, const SeriesTerms& terms, const Valuation& values) {
  const Notation& notation = formulas.notation();
  std::vector<std::string> texts;
  for (const SeriesTerm& term : terms) {
    std::string number = approximate(term.coefficient, values, notation.style());
    if (number.find(" + ") != std::string::npos || number.find(" - ") != std::string::npos)
      number = Notation::grouped(number);
    texts.push_back(notation.product({number, notation.power(formulas.local(), term.power)}));
  }
  return Notation::sum(texts);
}

std::vector<std::string> numerical_values(const Page& page, const Formulas& formulas,
                                          const FormalSolution& solution, const Valuation& values) {
  const Notation& notation = formulas.notation();
  const std::string about = page.either(" \\approx ", " = ");
  std::vector<std::string> parts;
  for (const FieldPtr& root : free_roots(solution.field)) {
    if (root->symbols != 0) continue;
    parts.push_back(page.math(notation.generator_name(root) + about +
                              approximate(generator(root), values, notation.style())));
  }
  const auto symbolic = [](const Scalar& value) { return value.symbols() != 0; };
  if (std::ranges::any_of(solution.exponential, is_algebraic_number, &SeriesTerm::coefficient) &&
      std::ranges::none_of(solution.exponential, symbolic, &SeriesTerm::coefficient)) {
    parts.push_back(page.math(notation.name("Upsilon") + about +
                              approximate_sum(formulas, solution.exponential, values)));
  }
  if (is_algebraic_number(solution.power)) {
    parts.push_back(
        page.math(notation.name("Delta") + about + approximate(solution.power, values, notation.style())));
  }
  return parts;
}

std::string assumption_text(const Page& page, const Formulas& formulas, const Assumption& assumption) {
  const Notation& notation = formulas.notation();
  const std::string value = formulas(assumption.value);
  switch (assumption.kind) {
    case Assumption::Kind::nonzero:
      return page.math(value + page.either(" \\neq 0", " != 0"));
    case Assumption::Kind::non_integer:
      return page.math(value) + " is not an integer";
    case Assumption::Kind::principal_root:
      return page.math(notation.function("sqrt", formulas(assumption.value.pow(2))) + " = " + value);
    case Assumption::Kind::roots_apart:
      break;
  }
  const std::string unknown = notation.name(formulas.fresh_name("s"));
  return "no difference of two roots " + page.math(unknown) + " of " +
         page.math(notation.polynomial(assumption.polynomial, unknown)) + " is an integer";
}

}  // namespace

int conjugate_count(const FieldPtr& base, const FieldPtr& top) {
  int count = 1;
  for (const FieldPtr& root : named_roots(base, top)) count *= root->degree;
  return count;
}

std::string root_equations(const Page& page, const Formulas& formulas, const std::vector<FieldPtr>& roots) {
  std::string text;
  for (const FieldPtr& root : roots) {
    text += (text.empty() ? "" : " and ") + page.math(formulas.defining_polynomial(root) + " = 0");
  }
  return text;
}

void write_real_roots(Page& page, const Formulas& formulas) {
  const Notation& notation = formulas.notation();
  for (const FieldPtr& root : formulas.real_roots()) {
    page.line(0, page.math(notation.generator_name(root)) + " is the root of " +
                     root_equations(page, formulas, {root}) + " near " +
                     page.math(approximate(generator(root), {}, notation.style())) + ".");
  }
}

void write_numerical_values(Page& page, int depth, const Formulas& formulas, const FormalSolution& solution) {
  std::vector<std::string> lines;
  for (const Valuation& values : root_choices(solution.field)) {
    const std::vector<std::string> parts = numerical_values(page, formulas, solution, values);
    if (!parts.empty()) lines.push_back(fmt::to_string(fmt::join(parts, ", ")));
  }
  if (lines.size() == 1) page.line(depth, "Numerically, " + lines[0]);
  if (lines.size() <= 1) return;
  page.line(depth, "Numerically:");
  for (const std::string& text : lines) page.line(depth + 1, text);
}

std::vector<std::string> assumption_texts(const Page& page, const Formulas& formulas,
                                          const std::vector<Assumption>& assumptions) {
  std::vector<std::tuple<Assumption::Kind, size_t, std::string>> sorted;
  for (const Assumption& assumption : assumptions) {
    std::string text = assumption_text(page, formulas, assumption);
    const std::vector<FieldPtr> roots =
        free_roots(join(assumption.value.field(), assumption.polynomial.field()));
    if (!roots.empty()) text += ", where " + root_equations(page, formulas, roots);
    sorted.emplace_back(assumption.kind, text.size(), text);
  }
  std::ranges::sort(sorted);
  std::vector<std::string> texts;
  for (auto& [kind, size, text] : sorted) {
    if (texts.empty() || texts.back() != text) texts.push_back(std::move(text));
  }
  return texts;
}

Json roots_json(const Formulas& formulas, const std::vector<FieldPtr>& roots) {
  Json list = Json::array();
  for (const FieldPtr& root : roots) {
    list.push_back({{"name", formulas.notation().generator_name(root)},
                    {"polynomial", formulas.defining_polynomial(root)},
                    {"degree", root->degree}});
    if (root->root == Root::real) list.back()["value"] = approximate(generator(root), {}, Style::plain);
  }
  return list;
}

Json leading_json(const Formulas& formulas, const FormalSolution& solution, const FieldPtr& base) {
  Json exponential = Json::array();
  for (const SeriesTerm& term : solution.exponential) {
    exponential.push_back({{"power", term.power.str()}, {"coefficient", formulas(term.coefficient)}});
  }
  return {{"exponential", std::move(exponential)},
          {"power", formulas(solution.power)},
          {"where", roots_json(formulas, named_roots(base, solution.field))}};
}

}  // namespace qnmasym
