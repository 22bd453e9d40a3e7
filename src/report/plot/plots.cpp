#include "report/plot/plots.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/modes/spectrum.h"

namespace qnmasym::inline report {
namespace {

PlotPoint in_plane(Complex z) { return {z.real(), z.imag()}; }

Figure complex_plane(const std::string& title, const std::string& frequency) {
  Figure figure;
  figure.title = title;
  figure.x_label = "Re " + display_name(frequency);
  figure.y_label = "Im " + display_name(frequency);
  return figure;
}

/// Spurious eigenvalues reach far out, so the view holds the origin and the modes, or failing those the
/// smaller half of the eigenvalues.
void set_view(Figure& figure, std::vector<PlotPoint> points, const Spectrum& spectrum) {
  if (points.empty()) {
    for (const Candidate& candidate : spectrum.candidates) points.push_back(in_plane(candidate.omega));
    std::ranges::sort(points, {}, [](PlotPoint p) { return std::hypot(p.x, p.y); });
    points.resize(points.size() / 2);
  }
  Interval x;
  Interval y;
  for (const PlotPoint& p : points) {
    x = {std::min(x.low, p.x), std::max(x.high, p.x)};
    y = {std::min(y.low, p.y), std::max(y.high, p.y)};
  }
  const double margin = 0.08 * std::max(x.high - x.low, y.high - y.low);
  figure.x_range = {x.low - margin, x.high + margin};
  figure.y_range = {y.low - margin, y.high + margin / 2};
}

}  // namespace

Figure spectrum_figure(const Spectrum& spectrum, const System& system) {
  Figure figure = complex_plane(parameters_text(system), system.frequency.name());
  std::map<int, std::vector<PlotPoint>> eigenvalues;
  for (const Candidate& candidate : spectrum.candidates)
    eigenvalues[candidate.resolution].push_back(in_plane(candidate.omega));
  for (const auto& [resolution, points] : eigenvalues) {
    const int index = static_cast<int>(figure.curves.size());
    figure.curves.push_back(
        {fmt::format("N = {}", resolution), index == 0 ? Mark::plus : Mark::cross, index, points});
  }
  std::vector<PlotPoint> modes;
  for (const Mode& mode : spectrum.modes) {
    const Complex omega = mode.omega.to_complex();
    modes.push_back(in_plane(omega));
    if (spectrum.folded && omega.real() != 0) modes.push_back(in_plane(-std::conj(omega)));
  }
  figure.curves.push_back({"confirmed", Mark::ring, -1, modes});
  if (!spectrum.degenerate.empty()) figure.curves.push_back({"degenerate", Mark::dot, 2, {}});
  for (const Mode& frequency : spectrum.degenerate)
    figure.curves.back().points.push_back(modes.emplace_back(in_plane(frequency.omega.to_complex())));
  set_view(figure, modes, spectrum);
  return figure;
}

Figure profile_figure(const Profile& profile, const Mode& mode, const System& system) {
  const Complex omega = mode.omega.to_complex();
  Figure figure;
  figure.title = fmt::format("{} = {:.6g} {} {:.6g}i", display_name(system.frequency.name()), omega.real(),
                             omega.imag() < 0 ? "\u2212" : "+", std::abs(omega.imag()));
  if (!system.parameters.empty()) figure.title += ";  " + parameters_text(system);
  figure.x_label = display_name(system.variable.name());
  figure.y_label = "amplitude";
  // Derivatives outgrow the fields at a horizon and would flatten them, so only the CSV has those.
  int colour = 0;
  for (size_t k = 0; k < system.unknowns.size(); ++k) {
    if (k < system.derivative_orders.size() && system.derivative_orders[k] > 0) continue;
    Curve re{"Re " + display_name(system.unknowns[k]), Mark::line, colour, {}};
    Curve im{"Im " + display_name(system.unknowns[k]), Mark::dashed_line, colour++, {}};
    for (size_t i = 0; i < profile.positions.size(); ++i) {
      re.points.push_back({profile.positions[i], profile.values[i][k].real()});
      im.points.push_back({profile.positions[i], profile.values[i][k].imag()});
    }
    figure.curves.insert(figure.curves.end(), {re, im});
  }
  return figure;
}

Figure potential_figure(const std::vector<PotentialSample>& samples, const System& system) {
  Figure figure;
  figure.title = parameters_text(system);
  figure.x_label = display_name(system.variable.name());
  figure.y_label = fmt::format("V({})", figure.x_label);
  figure.curves = {{"Re V", Mark::line, 0, {}}, {"Im V", Mark::dashed_line, 1, {}}};
  std::vector<double> heights{0};
  bool real = true;
  for (const auto& [position, value] : samples) {
    figure.curves[0].points.push_back({position, value.real()});
    figure.curves[1].points.push_back({position, value.imag()});
    if (!std::isfinite(std::abs(value))) continue;
    heights.insert(heights.end(), {value.real(), value.imag()});
    real = real && std::abs(value.imag()) <= 1e-14 * std::abs(value.real()) + 1e-30;
  }
  if (real) figure.curves = {{"", Mark::line, 0, figure.curves[0].points}};
  // A pole must not flatten the rest.
  std::ranges::sort(heights);
  const double low = heights[heights.size() / 25];
  const double high = heights[heights.size() - 1 - heights.size() / 25];
  figure.y_range = {std::max(heights.front(), low - 3 * (high - low)),
                    std::min(heights.back(), high + 3 * (high - low))};
  return figure;
}

void BranchPlot::add(const std::vector<ListedMode>& modes, bool joined) {
  ++points_;
  for (const ListedMode& mode : modes) {
    Branch& branch = branches_[mode.branch];
    if (branch.pieces.empty() || !joined || branch.last_seen != points_ - 1) branch.pieces.emplace_back();
    branch.pieces.back().push_back(in_plane(mode.omega));
    branch.last_seen = points_;
  }
}

Figure BranchPlot::figure(const std::string& title, const std::string& frequency) const {
  Figure figure = complex_plane(title, frequency);
  figure.curves = {{"start", Mark::ring, -1, {}}, {"end", Mark::dot, -1, {}}};
  for (const auto& [label, branch] : branches_) {
    const int colour = static_cast<int>(label % 1000);
    Curve line{fmt::format("branch {}", label), Mark::line, colour, {}};
    Curve starts{"", Mark::ring, colour, {}};
    Curve ends{"", Mark::dot, colour, {}};
    for (const auto& piece : branch.pieces) {
      line.points.insert(line.points.end(), piece.begin(), piece.end());
      line.points.push_back({NAN, NAN});
      starts.points.push_back(piece.front());
      ends.points.push_back(piece.back());
    }
    figure.curves.insert(figure.curves.end(), {line, starts, ends});
  }
  return figure;
}

void SolutionPlot::add(const std::string& label, double swept, Complex solved, long branch) {
  if (lines_.empty() || lines_.back().label != label) lines_.push_back({label, {}, branch});
  Line& line = lines_.back();
  if (std::exchange(line.branch, branch) != branch) line.points.emplace_back(swept, NAN);
  line.points.emplace_back(swept, solved);
}

Figure SolutionPlot::figure(const std::string& title, const std::string& swept,
                            const std::string& solved) const {
  Figure figure;
  figure.title = title;
  figure.x_label = display_name(swept);
  figure.y_label = display_name(solved);
  for (int colour = 0; const Line& line : lines_) {
    Curve re{line.label, Mark::line, colour, {}};
    Curve im{"Im " + figure.y_label, Mark::dashed_line, colour++, {}};
    bool is_real = true;
    for (const auto& [x, z] : line.points) {
      re.points.push_back({x, z.real()});
      im.points.push_back({x, std::isnan(z.real()) ? z.real() : z.imag()});
      is_real = is_real && z.imag() == 0;
    }
    figure.curves.push_back(re);
    if (!is_real) figure.curves.push_back(im);
  }
  return figure;
}

}  // namespace qnmasym::inline report
