#include "report/rows/mathematica_rows.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "report/rows/exact_text.h"
#include "report/rows/json_rows.h"

namespace qnmasym::inline report {
namespace {

using Json = nlohmann::ordered_json;

/// log10 |x| of a decimal other than 0, which may lie outside the range of a double.
double decimal_logarithm(const std::string& decimal) {
  const size_t e = decimal.find('e');
  const double exponent = e == std::string::npos ? 0 : to_double(decimal.substr(e + 1));
  return std::log10(std::abs(to_double(decimal.substr(0, e)))) + exponent;
}

/// 1.5`9.2*^-7 has a precision of 9.2 digits. 0``9.2 is within 10^-9.2 of zero.
std::string marked_real(const std::string& decimal, const std::string& error) {
  if (error == "0") return exact_text(decimal, Style::mathematica);
  const auto rounded_down = [](double digits) { return std::floor(10 * digits) / 10; };
  const double accuracy = -decimal_logarithm(error);
  const double precision = decimal == "0" ? 0 : rounded_down(decimal_logarithm(decimal) + accuracy);
  if (precision <= 0) return fmt::format("0``{:.1f}", rounded_down(accuracy - (decimal == "0" ? 0 : 0.4)));
  const size_t e = decimal.find('e');
  return fmt::format("{}`{:.1f}{}", decimal.substr(0, e), precision,
                     e == std::string::npos ? "" : "*^" + decimal.substr(e + 1));
}

std::string marked_number(const RowField& field, const DecimalComplex& number) {
  std::string re = marked_real(number.re, number.error);
  if (field.kind == RowField::Kind::real) return re;
  return Notation::sum({re, marked_real(number.im, number.error) + "*I"});
}

std::string error_text(const std::string& error) {
  const size_t e = error.find('e');
  return e == std::string::npos ? error : error.substr(0, e) + "*^" + error.substr(e + 1);
}

/// The strings of the tree are expressions already.
std::string expression_of(const Json& tree) {
  if (tree.is_null()) return "Missing[]";
  if (tree.is_string()) return tree.get<std::string>();
  Cells items;
  for (const auto& [key, value] : tree.items())
    items.push_back((tree.is_object() ? mathematica_string(key) + " -> " : "") + expression_of(value));
  return tree.is_object() ? fmt::format("<|{}|>", fmt::join(items, ", "))
                          : fmt::format("{{{}}}", fmt::join(items, ", "));
}

}  // namespace

std::string mathematica_row(const RowLayout& layout, const PointRows& point, const Row& row) {
  Json tree{{"parameters", Json::object()}};
  auto value = point.values.begin();
  for (const std::string& name : layout.parameters)
    tree["parameters"][name] = exact_text(*value++, Style::mathematica);
  for (const std::string& name : layout.coordinates) tree[name] = exact_text(*value++, Style::mathematica);
  for (size_t i = 0; i < row.entries.size(); ++i) {
    const RowField& field = layout.fields[i];
    const Cells& entry = row.entries[i];
    if (entry.empty()) continue;
    if (field.is_number()) {
      const bool flat = field.kind == RowField::Kind::frequency;
      member(tree, flat ? field.key : field.key + ".value") = marked_number(field, entry_number(entry));
      member(tree, flat ? "error" : field.key + ".error") = error_text(entry.back());
    } else {
      const std::string& cell = entry.front();
      member(tree, field.key) = cell == "true" ? "True" : cell == "false" ? "False" : cell;
    }
  }
  tree["status"] = mathematica_string(point.status_name());
  tree["note"] = mathematica_string(row.note);
  return expression_of(tree);
}

}  // namespace qnmasym::inline report
