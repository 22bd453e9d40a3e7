#include "sweep/driven_sweeps.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/function/atom.h"
#include "algebra/print/notation.h"
#include "response/initial_values.h"
#include "scattering/table_error.h"
#include "support/errors.h"

namespace qnmasym::inline sweep {
namespace {

RowLayout answer_layout(const System& system, const Grid& axis, const std::string& key,
                        const std::vector<std::string>& names, int digits) {
  RowLayout layout{{}, axis.names(), {}, digits};
  for (const Parameter& parameter : system.parameters) layout.parameters.push_back(parameter.name);
  for (const std::string& name : names)
    layout.fields.push_back(
        {RowField::Kind::complex, fmt::format("{}.{}", key, name), Notation(Style::latex).name(name)});
  return layout;
}

std::vector<std::string> report_names(const System& system) {
  if (system.reports.empty())
    throw InputError("the file has no report; add one, as in: report value = at(u, 1). --profile needs none");
  std::vector<std::string> names;
  for (const Report& report : system.reports) names.push_back(report.name);
  return names;
}

}  // namespace

DrivenSystem DrivenFamily::at(const ParameterPoint& point, const std::optional<ExactValue>& frequency) const {
  LoadOptions own = options;
  own.use_values = true;
  for (size_t k = 0; k < point.size(); ++k) own.settings.push_back({swept.names[k], point[k].text});
  if (frequency) own.settings.push_back({frequency_name, frequency->text});
  own.may_set_frequency = frequency.has_value();
  return load_driven_system(source, own, data);
}

DrivenSystem DrivenFamily::sample() const {
  for (const ParameterPoint& point : std::span(swept.samples).first(swept.samples.size() - 1)) {
    try {
      return at(point);
    } catch (const InputError&) {
      continue;
    }
  }
  return at(swept.samples.back());
}

AnswerSweep::AnswerSweep(const ProblemFamily& family, const Grid& grid, const Grid& axis,
                         const std::string& key, std::vector<std::string> names, Digits digits,
                         RowStyle style)
    : AxisSweep(family, grid, axis, answer_layout(family.system(), axis, key, names, digits.asked), style),
      names_(std::move(names)),
      digits_(digits) {}

Cells AnswerSweep::entry_of(const Estimate& number) const {
  return number_entry(RowField::Kind::complex, number.value, number.error, layout().digits, style());
}

PointRows AnswerSweep::row_of(const Answer& answer, const std::string& lack, bool is_optional) const {
  PointRows point;
  Row& row = point.rows.front();
  const std::vector<Estimates>& values = answer.values;
  const bool is_shared =
      std::ranges::count(values, values[0].failure, &Estimates::failure) == std::ssize(values);
  for (size_t k = 0; k < values.size(); ++k) {
    Cells& entry = row.entries.emplace_back();
    for (const Estimate& number : values[k].numbers) entry = entry_of(number);
    if (values[k].failure.empty()) continue;
    point.status = PointStatus::incomplete;
    if (!is_shared || k == 0)
      add_remark(row.note, is_shared ? values[k].failure : names_[k] + ": " + values[k].failure);
  }
  if (std::ranges::all_of(row.entries, &Cells::empty)) {
    row.entries.clear();
    point.status = PointStatus::failed;
  } else if (!lack.empty() && !is_optional) {
    point.status = PointStatus::incomplete;
  }
  add_remark(row.note, lack);
  return point;
}

void AnswerSweep::add_to_plot(const std::string& label, double value, const PointRows& point) {
  if (lines_.empty() || lines_.back().label != label) lines_.push_back({label, {}});
  std::vector<Complex>& numbers =
      lines_.back().points.emplace_back(value, std::vector<Complex>(names_.size(), NAN)).second;
  const std::vector<Cells>& entries = point.rows.front().entries;
  for (size_t k = 0; k < entries.size(); ++k) {
    if (!entries[k].empty()) numbers[k] = {to_double(entries[k][0]), to_double(entries[k][1])};
  }
}

Figure AnswerSweep::figure(const std::string& x_label, bool is_logarithmic) const {
  constexpr size_t longest_legend = 12;
  const std::string shown = names_.size() == 1 ? display_name(names_[0]) : "value";
  Figure figure{title(), x_label, is_logarithmic ? "log\u2081\u2080 |" + shown + "|" : shown, {}, {}, {}};
  int colour = 0;
  for (Line line : lines_) {
    std::ranges::stable_sort(line.points, {}, [](const auto& point) { return point.first; });
    const bool is_curve = line.points.size() > 1;
    for (size_t k = 0; k < names_.size(); ++k, ++colour) {
      const std::string name = display_name(names_[k]) + (line.label.empty() ? "" : ", " + line.label);
      Curve re{name, is_curve ? Mark::line : Mark::dot, colour, {}};
      Curve im{"Im " + name, is_curve ? Mark::dashed_line : Mark::ring, colour, {}};
      for (const auto& [x, numbers] : line.points) {
        re.points.push_back({x, is_logarithmic ? std::log10(std::abs(numbers[k])) : numbers[k].real()});
        im.points.push_back({x, std::isnan(numbers[k].real()) ? NAN : numbers[k].imag()});
      }
      const bool is_complex =
          !is_logarithmic && std::ranges::any_of(im.points, [](PlotPoint p) { return std::abs(p.y) > 0; });
      if (is_complex) re.label = "Re " + name;
      figure.curves.push_back(std::move(re));
      if (is_complex) figure.curves.push_back(std::move(im));
    }
  }
  for (Curve& curve : figure.curves) {
    if (figure.curves.size() > longest_legend) curve.label.clear();
  }
  return figure;
}

ResponseSweep::ResponseSweep(const ProblemFamily& family, const DrivenFamily& driven,
                             const DrivenSystem& sample, const Grid& grid, const Grid& frequencies,
                             Digits digits, RowStyle style)
    : AnswerSweep(family, grid, frequencies, "reports", report_names(sample.system), digits, style),
      driven_(driven) {
  if (is_swept() && sample.has_sources) return;
  only_ = response_at(driven.swept.samples.back());
  if (frequencies.size() > 1 || frequencies.point(0)[0].ball().size() != 0) only_->prepare();
}

Response ResponseSweep::response_at(const ParameterPoint& point) const {
  return Response([&driven = driven_, point](const std::optional<ExactValue>& frequency) {
    return driven.at(point, frequency);
  });
}

Figure ResponseSweep::figure() const {
  return AnswerSweep::figure(display_name(family().system().frequency.name()), false);
}

std::vector<PointRows> ResponseSweep::rows_at(const ParameterPoint& point, long first, long last) const {
  std::optional<AtomScope> atoms;
  if (!only_) atoms.emplace();
  std::vector<PointRows> points;
  for (const Answer& answer :
       (only_ ? *only_ : response_at(point)).at(axis_values(first, last), digits().computed)) {
    std::vector<Estimate> numbers;
    for (const Estimates& value : answer.values)
      numbers.insert(numbers.end(), value.numbers.begin(), value.numbers.end());
    PointRows& row = points.emplace_back(
        row_of(answer, answer.has_tables ? shortfall(numbers, digits().asked) : "", digits().are_optional));
    if (std::ranges::any_of(numbers, &Estimate::vanishes))
      add_remark(row.rows.front().note, "a value cannot be told from 0, and its error is absolute");
  }
  return points;
}

EvolutionSweep::EvolutionSweep(const ProblemFamily& family, const DrivenFamily& driven,
                               const DrivenSystem& sample, const Grid& grid, const Grid& times, Digits digits,
                               RowStyle style, int threads)
    : AnswerSweep(family, grid, times, "values", observed_unknowns(sample), digits, style),
      driven_(driven),
      threads_(threads) {
  if (!is_swept()) only_.emplace(sample);
}

/// A long series is sure to hold ties, at which certain digits alone would be fewer than were asked. So text
/// goes on to the place of the error.
Cells EvolutionSweep::entry_of(const Estimate& number) const {
  if (style() != RowStyle::text || !(number.value.size() > number.error && number.error > 0))
    return AnswerSweep::entry_of(number);
  const auto decade = [](Wide size) { return static_cast<int>(std::floor(wide::log10(size))); };
  const Wide size = std::max(Ball(number.value.real()).size(), Ball(number.value.imag()).size());
  const DecimalComplex text =
      with_guard_digits(number.value, number.error, decade(size) - decade(number.error) - 1);
  return {text.re, text.im, text.error};
}

/// The errors depend on the largest value, so a part of a series is computed as the whole would be.
std::vector<PointRows> EvolutionSweep::rows_at(const ParameterPoint& point, long first, long last) const {
  std::optional<AtomScope> atoms;
  if (!only_) atoms.emplace();
  const std::vector<Answer> answers = (only_ ? *only_ : Evolution(driven_.at(point)))
                                          .at(axis_values(0, axis().size()), digits().asked, threads_);
  std::vector<PointRows> points;
  for (const Answer& answer : std::span(answers).subspan(first, last - first)) {
    if (answer.values.size() != layout().fields.size())
      throw ComputeError("the point lies in a layer with other unknowns");
    points.push_back(row_of(answer, answer.shortfall, answer.has_tables && digits().are_optional));
  }
  return points;
}

}  // namespace qnmasym::inline sweep
