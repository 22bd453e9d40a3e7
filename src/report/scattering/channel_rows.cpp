#include "report/scattering/channel_rows.h"

#include <fmt/format.h>

#include <algorithm>

namespace qnmasym::inline report {

RowLayout channel_layout(const System& system, int digits) {
  RowLayout layout;
  for (const Parameter& parameter : system.parameters) layout.parameters.push_back(parameter.name);
  layout.coordinates = {"omega"};
  const int channels = system.size() / 2;
  for (int k = 0; k < channels; ++k) {
    const std::string index = channels > 1 ? fmt::format("_{{{}}}", k) : "";
    layout.fields.push_back({RowField::Kind::real, fmt::format("transmission.{}", k), "T" + index});
    layout.fields.push_back({RowField::Kind::real, fmt::format("reflection.{}", k), "R" + index});
  }
  layout.digits = digits;
  return layout;
}

PointRows channel_rows(const Scattered& scattered, const RowLayout& layout, RowStyle style) {
  PointRows point;
  Row& row = point.rows.front();
  for (const Channel& channel : scattered.channels) {
    for (const Estimate* number : {&channel.transmission, &channel.reflection})
      row.entries.push_back(
          number_entry(RowField::Kind::real, number->value, number->error, layout.digits, style));
  }
  if (!scattered.failure.empty())
    point.status = scattered.channels.empty() ? PointStatus::failed : PointStatus::incomplete;
  add_remark(row.note, scattered.failure);
  for (const std::string& note : scattered.notes) add_remark(row.note, note);
  return point;
}

void TransmissionPlot::add(const std::string& label, double omega, const PointRows& point) {
  if (lines_.empty() || lines_.back().label != label) lines_.push_back({label, {}});
  std::vector<std::vector<PlotPoint>>& channels = lines_.back().channels;
  const std::vector<Cells>& entries = point.rows.front().entries;
  channels.resize(std::max(channels.size(), entries.size() / 2));
  for (size_t k = 0; k < channels.size(); ++k) {
    const bool is_known = 2 * k < entries.size() && !entries[2 * k].empty();
    const double value = is_known ? to_double(entries[2 * k].front()) : NAN;
    channels[k].push_back({omega, is_known && std::isnan(value) ? 0 : value});  // under a double's range
  }
}

Figure TransmissionPlot::figure(const std::string& title, const std::string& frequency) const {
  constexpr size_t longest_legend = 12;
  Figure figure{title, display_name(frequency), "transmission", {}, {}, {}};
  for (const Line& line : lines_) {
    for (size_t k = 0; k < line.channels.size(); ++k) {
      std::string label = line.label;
      if (line.channels.size() > 1) label += fmt::format("{}channel {}", label.empty() ? "" : ", ", k);
      std::vector<PlotPoint> points = line.channels[k];
      std::ranges::stable_sort(points, {}, &PlotPoint::x);
      const Mark mark = points.size() > 1 ? Mark::line : Mark::dot;
      figure.curves.push_back({label, mark, static_cast<int>(figure.curves.size()), std::move(points)});
    }
  }
  for (Curve& curve : figure.curves) {
    if (figure.curves.size() > longest_legend) curve.label.clear();
  }
  return figure;
}

}  // namespace qnmasym::inline report
