// The part of Search that grows a region until it holds the least damped modes.
#include <fmt/format.h>

#include <algorithm>
#include <climits>

#include "modes/listing.h"
#include "modes/search.h"
#include "support/errors.h"

namespace qnmasym::inline modes {

double Search::first_depth(int count, double& width) {
  region_ = {widened({}, HUGE_VAL), census_.special_points().holes()};
  const std::vector<Cluster> seeded = ranked(true);
  const double deepest =
      seeded.empty() ? 0 : -seeded[std::min<size_t>(count, seeded.size()) - 1][0].omega.imag();
  if (std::ssize(seeded) >= count) return 1.1 * std::max(deepest, 0.0) + 0.02 * scale_;
  // The overtones of each field lie about one surface gravity apart.
  const Problem& problem = determinant_.problem();
  const double ladder = 0.9 * problem.layout.gravity * count / (problem.model->system.size() / 2.0);
  const double likely = ladder > 0 ? std::clamp(ladder, 3e-3 * scale_, 4 * scale_) : 0.25 * scale_;
  double depth = rounded_up(std::max(likely, 1.1 * deepest));
  width = rounded_up(std::max(width, 1.2 * depth));
  // Counting is cheaper than finding, so a frame that holds far too many is cut down first.
  try {
    for (int wanted = (symmetric_ ? 1 : 2) * (count + 1), before = INT_MAX; depth > 4e-3 * scale_;) {
      set_region({-width, width, -depth, width}, symmetric_);
      const int found = census_.missing_in(region_);
      if (found <= 2 * wanted + 2 || found >= before) break;
      before = found;
      depth = rounded_up(depth * std::max(0.1, 1.0 * wanted / found));
    }
  } catch (const ComputeError&) {
    return depth;  // the survey meets the same fault, and reports it
  }
  return depth;
}

bool Search::looks_mirrored() const {
  const std::vector<Cluster> clusters = ranked(false);
  return std::ranges::all_of(clusters, [&](const Cluster& a) {
    return std::ranges::any_of(clusters, [&](const Cluster& b) {
      return std::abs(a[0].omega + std::conj(b[0].omega)) < 100 * tie * scale_;
    });
  });
}

std::vector<Cluster> Search::grow_region(int count, bool required) {
  double width = 3 * scale_;
  for (const Selection& selection : determinant_.problem().selections) {
    for (const Complex point : selection.branch_points()) width = std::max(width, 1.5 * std::abs(point));
  }
  width = rounded_up(width);
  double depth = first_depth(count, width);
  std::vector<Cluster> clusters;
  for (int widenings = 0;;) {
    depth = rounded_up(depth);
    width = rounded_up(std::max(width, 1.2 * depth));
    const Rectangle frame{-width, width, -depth, width};
    const bool met = survey(frame, symmetric_);
    clusters = ranked(symmetric_ || looks_mirrored());
    if (!met) break;
    report_region(frame);
    const int found = static_cast<int>(clusters.size());
    // The frame reaches twice as far as the modes listed, in case more lie beyond them.
    double needed = 0, farthest = scale_;
    for (int k = 0; k < std::min(found, count); ++k) {
      const Complex omega = clusters[k][0].omega;
      needed = std::max({needed, 2 * std::abs(omega.real()), 2 * omega.imag()});
      farthest = std::max(farthest, std::abs(omega));
    }
    if (needed > width && ++widenings > (found < count ? 12 : 4)) {
      spectrum_.missing.emplace_back("ever less damped modes appear at higher frequencies; use --window");
      break;
    }
    if (needed > width) {
      width = 1.5 * needed;
    } else if (found >= count) {
      break;
    } else if (depth > (required ? 8 : 4) * farthest) {
      const std::string shortfall =
          fmt::format("the region counted holds only {} mode{}", found, found == 1 ? "" : "s");
      (required || found == 0 ? spectrum_.missing : spectrum_.notes)
          .push_back(shortfall + "; --window looks farther");
      break;
    } else {
      depth *= std::clamp((count + 0.25) / (found + 0.25), 1.2, found < 2 ? 2.5 : 4.0);
    }
  }
  return clusters;
}

void Search::least_damped(int count, bool required) {
  std::vector<Cluster> clusters = grow_region(count, required);
  const double cutoff =
      std::ssize(clusters) > count ? clusters[count - 1][0].omega.imag() - 2 * tie * scale_ : -HUGE_VAL;
  const bool paired = !symmetric_ && looks_mirrored();  // so the count above was one of pairs
  clusters = ranked(symmetric_);
  std::erase_if(clusters, [&](const Cluster& cluster) { return cluster[0].omega.imag() < cutoff; });
  refine(clusters);
  warn_of_crowding();
  if (paired && !spectrum_.modes.empty() && is_mirrored(spectrum_.modes))
    spectrum_.symmetry = Symmetry::observed;
  spectrum_.folded = spectrum_.symmetry != Symmetry::none;
}

void Search::warn_of_crowding() {
  for (const Selection& selection : determinant_.problem().selections) {
    for (const Complex point : selection.branch_points()) {
      const auto near = [&](Complex omega) { return std::abs(omega - point) < 5e-3 * scale_; };
      const auto listed = [&](const Mode& mode) { return near(mode.omega.to_complex()); };
      if (std::ranges::count_if(census_.zeros(), near, &Zero::omega) < 3 ||
          std::ranges::none_of(spectrum_.modes, listed))
        continue;
      spectrum_.missing.push_back(
          fmt::format("modes crowd towards the branch point {:.6g}{:+.6g}*I and into the strip left out "
                      "there, so none is the "
                      "least damped; use --window",
                      point.real(), point.imag()));
      return;
    }
  }
}

}  // namespace qnmasym::inline modes
