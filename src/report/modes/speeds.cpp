#include "report/modes/speeds.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "roots/rectangle.h"

namespace qnmasym::inline report {
namespace {

std::string place_text(double r) {
  return std::isinf(r) ? (r < 0 ? "-infinity" : "infinity") : fmt::format("{:.6g}", r);
}

std::vector<std::string> speed_texts(const std::vector<Complex>& speeds, double unit = 1) {
  std::vector<std::string> texts;
  texts.reserve(speeds.size());
  for (const Complex speed : speeds) {
    texts.push_back(speed.imag() == 0 ? place_text(std::isinf(speed.real()) ? HUGE_VAL : speed.real() / unit)
                                      : short_text(speed / unit));
  }
  return texts;
}

std::string row_radius(double r) { return fmt::format("{:.13g}", r); }

}  // namespace

std::string speeds_text(const CharacteristicSpeeds& speeds, const std::string& variable) {
  if (speeds.rows.empty()) return {};
  const auto has_a_finite_one = [](const CharacteristicSpeeds::Row& row) {
    return std::ranges::any_of(row.speeds, [](Complex speed) { return std::isfinite(speed.real()); });
  };
  if (std::ranges::none_of(speeds.rows, has_a_finite_one))
    return "\nNo characteristic speed is finite: the wave numbers grow more slowly than the frequency.\n";
  std::string text = fmt::format("\nCharacteristic speeds d{}/dt\n", variable);
  for (const auto& [r, values, tortoise] : speeds.rows) {
    text += fmt::format("  {} = {}: {}", variable, row_radius(r), fmt::join(speed_texts(values), ", "));
    if (tortoise)
      text += fmt::format("; in {}*: {}", variable, fmt::join(speed_texts(values, *tortoise), ", "));
    text += '\n';
  }
  const auto where = [&](const CharacteristicSpeeds::Stretch& stretch) {
    return stretch.from == stretch.to
               ? fmt::format("at {} = {}", variable, place_text(stretch.from))
               : fmt::format("for {} < {} < {}", place_text(stretch.from), variable, place_text(stretch.to));
  };
  for (const auto& stretch : speeds.imaginary)
    text += fmt::format("A speed is imaginary {}: short waves grow ever faster there.\n", where(stretch));
  for (const auto& stretch : speeds.infinite)
    text += fmt::format("A speed is infinite {}.\n", where(stretch));
  if (speeds.imaginary.empty() && speeds.infinite.empty())
    text += "All are real and finite between the boundaries.\n";
  return text;
}

nlohmann::ordered_json speeds_json(const CharacteristicSpeeds& speeds) {
  auto rows = nlohmann::ordered_json::array();
  for (const auto& [r, values, tortoise] : speeds.rows) {
    rows.push_back({{"position", row_radius(r)}, {"speeds", speed_texts(values)}});
    if (tortoise) rows.back()["tortoise_speeds"] = speed_texts(values, *tortoise);
  }
  const auto stretches = [](const std::vector<CharacteristicSpeeds::Stretch>& all) {
    auto list = nlohmann::ordered_json::array();
    for (const auto [from, to] : all) list.push_back({{"from", place_text(from)}, {"to", place_text(to)}});
    return list;
  };
  return {
      {"rows", rows}, {"imaginary", stretches(speeds.imaginary)}, {"infinite", stretches(speeds.infinite)}};
}

}  // namespace qnmasym::inline report
