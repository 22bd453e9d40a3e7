#include "response/details.h"

#include <algorithm>
#include <map>

#include "system/layers.h"

namespace qnmasym::inline response {
namespace {

const DrivenPiece& piece_of(const DrivenSystem& driven, const Detail& detail) {
  return driven
      .pieces[piece_index(driven.system, {"", Rational::from_double(detail.r)}, Approach::from_above, {})];
}

/// A wave or a narrow peak grows exponentially away from the real axis, and a power does not.
bool holds_a_wave(const DrivenSystem& driven, const Detail& detail) {
  constexpr double most_radians = 200, telling_growth = 16;
  const DrivenPiece& piece = piece_of(driven, detail);
  std::vector<Scalar> functions;
  for (const auto& data : piece.data) {
    for (const auto& datum : data) functions.push_back(datum.second.smooth);
  }
  for (const DrivenEquation& equation : piece.equations) {
    for (const auto& term : equation.terms) functions.push_back(term.second);
  }
  const double height = std::min(detail.radius / 2, most_radians / detail.wave_number);
  const auto sizes_at = [&](std::initializer_list<Complex> offsets) {
    std::vector<Wide> sizes(functions.size());
    for (const Complex offset : offsets) {
      Valuation values;
      values.place(driven.system.variable, detail.r + offset);
      values.place(driven.system.frequency, Complex(0.83, 0.37));
      for (size_t k = 0; k < functions.size(); ++k) {
        const Ball value = values(functions[k]);
        sizes[k] = std::max(sizes[k], value.is_finite() ? value.size() : wide::infinity);
      }
    }
    return sizes;
  };
  const std::vector<Wide> on = sizes_at({0, 1 / detail.wave_number, -1 / detail.wave_number}),
                          off = sizes_at({{0, height}, {0, -height}});
  for (size_t k = 0; k < functions.size(); ++k) {
    if (wide::isinf(on[k]) || off[k] > telling_growth * on[k]) return true;
  }
  return false;
}

}  // namespace

void keep_telling(std::vector<Detail>& details, const DrivenSystem& driven, double depth) {
  const Precision precision(64);
  std::vector<std::map<std::pair<int, std::string>, Wide>> sizes;
  std::map<std::pair<int, std::string>, Wide> largest;
  for (const Detail& detail : details) {
    const DrivenPiece& piece = piece_of(driven, detail);
    Valuation values;
    values.place(driven.system.variable, detail.r);
    auto& own = sizes.emplace_back();
    for (const int order : {0, 1}) {
      for (const auto& [unknown, datum] : piece.data.at(order)) {
        const std::pair key(order, piece.unknowns[unknown]);
        largest[key] = std::max(largest[key], own[key] = values(datum.smooth).size());
      }
    }
  }
  std::vector<Detail> kept;
  for (size_t k = 0; k < details.size(); ++k) {
    if (std::ranges::any_of(
            sizes[k], [&](const auto& one) { return one.second > std::exp(-depth) * largest[one.first]; }) &&
        holds_a_wave(driven, details[k]))
      kept.push_back(details[k]);
  }
  details = std::move(kept);
}

}  // namespace qnmasym::inline response
