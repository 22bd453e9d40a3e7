#include "report/schrodinger.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "report/system_file.h"

namespace qnmasym::inline report {
namespace {

/// The name, with underscores added until the system does not use it.
std::string unused(const std::string& name, const System& system) {
  const bool taken = name == system.variable.name() || name == system.frequency.name() ||
                     std::ranges::count(system.parameters, name, &Parameter::name) > 0 ||
                     std::ranges::count(system.points, name, &Point::name) > 0;
  return taken ? unused(name + "_", system) : name;
}

std::string times_root(const Scalar& value, const SchrodingerForm& form, const Notation& notation) {
  return notation.times(value, form.radicand == 1 ? "" : fmt::format("sqrt({})", notation(form.radicand)));
}

std::vector<std::vector<std::string>> gauge_cells(const SchrodingerForm& form, const Notation& notation) {
  std::vector<std::vector<std::string>> cells = matrix_cells(form.gauge, notation);
  for (int row = 0; row < 2; ++row) cells[row][1] = times_root(form.gauge(row, 1), form, notation);
  return cells;
}

}  // namespace

std::string schrodinger_file(const SchrodingerForm& form, const System& system) {
  using fmt::arg;
  const Notation notation = file_notation(system);
  const bool is_rational = !form.radicand.depends_on(system.variable);
  const std::string psi = unused("Psi", system), n = unused(is_rational ? "n" : "n2", system);
  const std::string a = form.scale_rate.is_zero() ? "" : unused("a", system);
  const std::string potential = unused("V", system), tortoise = times_root(form.tortoise, form, notation);
  const auto fill = [&](std::string_view pattern) {
    return fmt::format(fmt::runtime(pattern), arg("psi", psi), arg("n", n), arg("V", potential),
                       arg("r", system.variable.name()), arg("omega", system.frequency.name()));
  };
  std::string text = fill("# The Schrodinger form d^2{psi}/d{r}*^2 + ({omega}^2 - {V}) {psi} = 0, with ");
  text += fill(is_rational ? "{n} = d{r}/d{r}*.\n" : "{n} = (d{r}/d{r}*)^2.\n");
  text += fmt::format("# ({}) = {}P {}, where\n", fmt::join(system.unknowns, ", "), a.empty() ? a : a + " ",
                      fill("({psi}, d{psi}/d{r}*)"));
  text += matrix_text("#   P = ", "#", gauge_cells(form, notation));
  if (!a.empty()) text += fmt::format("#   {0}'/{0} = {1}\n", a, notation(form.scale_rate));
  text += declarations_text(system);
  text +=
      fmt::format("let {} = {}\nlet {} = {}\n", n, is_rational ? tortoise : notation(form.tortoise_squared()),
                  potential, notation(form.potential));
  text += fill(
      is_rational ? "unknowns {psi}\nequation {n}*({n}*{psi}')' + ({omega}^2 - {V})*{psi} = 0\ntortoise {n}\n"
                  : "unknowns {psi}\nequation {n}*{psi}'' + {n}'/2*{psi}' + ({omega}^2 - {V})*{psi} = 0\n");
  return text + places_text(system);
}

std::string schrodinger_json(const SchrodingerForm& form, const System& system) {
  const Notation notation = file_notation(system);
  nlohmann::ordered_json json = declarations_json(system);
  json["potential"] = notation(form.potential);
  json["tortoise"] = times_root(form.tortoise, form, notation);
  json["gauge"] = gauge_cells(form, notation);
  json["scale_rate"] = notation(form.scale_rate);
  return json.dump(2) + "\n";
}

}  // namespace qnmasym::inline report
