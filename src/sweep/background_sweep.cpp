#include "sweep/background_sweep.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "continuation/values/reports.h"
#include "report/modes/mode_rows.h"
#include "report/rows/comparison.h"
#include "roots/refine.h"
#include "support/errors.h"
#include "support/failure.h"
#include "table/choice.h"

namespace qnmasym::inline sweep {
namespace {

Estimate estimate_of(const std::function<Ball()>& value) {
  const Ball best = value();
  Estimate number{best.midpoint(), radius_of(best)};
  for (int k = 1; k <= SmoothFunction::alternatives; ++k) {
    const AlternativeScope scope(k);
    const Ball change = value() - best;
    number.error =
        change.is_finite()
            ? std::max(number.error, radius_of(best) + SmoothFunction::safety_factor * change.size())
            : wide::infinity;
  }
  return number;
}

}  // namespace

BackgroundNumbers background_numbers(const LoadedBackground& background, Digits digits) {
  const Precision precision(2 * bits_for(digits.computed) + 128);
  BackgroundNumbers found;
  const auto add = [&](const char* group, const std::string& name, const std::function<Ball()>& value) {
    Estimate number = estimate_of(value);
    if (!wide::isfinite(number.error))
      throw ComputeError(name + " divides by zero, or holds the background outside its interval");
    number = without_noise(number);
    if (number.vanishes() && number.error > 0)
      found.notes.push_back(name + " cannot be told from 0, and its error is absolute");
    if (!number.vanishes() && number.error > allowed_error(number.value, digits.asked)) {
      const long known = std::clamp(std::lround(std::floor(std::log10(number.value.size() / number.error))),
                                    0L, digits.asked - 1L);
      (digits.are_optional && known > 0 ? found.notes : found.missing)
          .push_back(fmt::format("{} has only {} of the {} digits", name, known, digits.asked));
    }
    found.numbers.emplace_back(group + ("." + name), std::move(number));
  };
  for (const auto& constant : background.solution.constants)
    add("constants", constant.first, [&] { return Valuation()(constant.second); });
  for (const Report& report : background.system.reports)
    add("reports", report.name, [&] { return constant_value(report, {}); });
  return found;
}

BackgroundSweep::BackgroundSweep(Source source, std::vector<Setting> settings, const Grid& grid,
                                 Digits digits, RowStyle style)
    : source_(std::move(source)),
      settings_(std::move(settings)),
      grid_(grid),
      digits_(digits),
      style_(style) {
  for (const Setting& setting : settings_) {
    if (std::ranges::count(grid.names(), plain_name(setting.name)) > 0)
      throw InputError(fmt::format("{} is given by both --set and --sweep", setting.name));
  }
  const std::vector<ParameterPoint> samples = grid.parameters().samples;
  for (const ParameterPoint& sample : samples) {
    try {
      const AtomScope atoms;
      const LoadedBackground background = load(sample);
      for (const Parameter& parameter : background.system.parameters)
        layout_.parameters.push_back(parameter.name);
      for (const auto& constant : background.solution.constants)
        layout_.fields.push_back({RowField::Kind::real, "constants." + constant.first, constant.first});
      for (const Report& report : background.system.reports)
        layout_.fields.push_back({RowField::Kind::complex, "reports." + report.name, report.name});
      break;
    } catch (const std::runtime_error&) {
      if (&sample == &samples.back()) throw;
    }
  }
  if (layout_.fields.empty()) throw InputError("the background has no constant and no report to list");
  layout_.digits = digits.asked;
  layout_.widths = value_widths(grid, [&](long index) { return values(index); });
  source_.name = "FILE";  // later faults go into rows, which must not depend on the name
}

/// Each worker continues the background along its block.
long BackgroundSweep::block_size() const {
  constexpr long blocks = 8, shortest_block = 8;
  return std::max(size() / blocks, shortest_block);
}

Cells BackgroundSweep::values(long index) const {
  const ParameterPoint point = grid_.point(index);
  Cells cells;
  for (const std::string& name : layout_.parameters) {
    const size_t axis = std::ranges::find(grid_.names(), name) - grid_.names().begin();
    cells.push_back(axis < point.size() ? point[axis].text : "");
  }
  return cells;
}

LoadedBackground BackgroundSweep::load(const ParameterPoint& point) const {
  LoadOptions options;
  options.settings = settings_;
  for (size_t k = 0; k < point.size(); ++k) options.settings.push_back({grid_.names()[k], point[k].text});
  return load_solved_background(source_, options);
}

PointRows BackgroundSweep::rows(long index) const {
  PointRows point{values(index)};
  Row& row = point.rows.front();
  try {
    const AtomScope atoms;
    const LoadedBackground background = load(grid_.point(index));
    const BackgroundNumbers found = background_numbers(background, digits_);
    for (size_t k = 0; const auto& parameter : parameter_values(background.system)) {
      if (std::string& cell = point.values[k++]; cell.empty()) cell = parameter.second;
    }
    for (size_t k = 0; k < found.numbers.size(); ++k) {
      const Estimate& number = found.numbers[k].second;
      row.entries.push_back(
          number_entry(layout_.fields[k].kind, number.value, number.error, layout_.digits, style_));
    }
    if (!found.missing.empty()) point.status = PointStatus::incomplete;
    for (const auto* remarks : {&found.missing, &found.notes}) {
      for (const std::string& remark : *remarks) add_remark(row.note, remark);
    }
  } catch (const std::exception&) {
    point.status = PointStatus::failed;
    add_remark(row.note, current_failure());
  }
  return point;
}

void BackgroundSweep::solve(long begin, long end, bool /*restarted*/,
                            const std::function<void(const PointResult&)>& emit) const {
  for (long index = begin; index < end; ++index) emit({rows(index)});
}

bool BackgroundSweep::disowns(long index, const PointRows& point) const {
  return !is_among(point.rows, rows(index).rows, RowFormat(style_, layout_));
}

}  // namespace qnmasym::inline sweep
