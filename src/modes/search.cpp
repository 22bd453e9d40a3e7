#include "modes/search.h"

#include <fmt/format.h>

#include <algorithm>
#include <climits>

#include "modes/listing.h"
#include "modes/parallel.h"
#include "modes/symmetry.h"
#include "support/errors.h"

namespace qnmasym {
namespace {

constexpr double tie = 1e-6;  // of the frequency scale: what located zeros cannot tell apart

/// The next number of three digits that ends in 3 or 7. It prints well and avoids round frequencies.
double rounded_up(double value) {
  const double unit = std::pow(10.0, std::floor(std::log10(value)) - 2);
  auto digits = static_cast<long>(std::ceil(value / unit - 1e-6));
  while (digits % 10 != 3 && digits % 10 != 7) ++digits;
  return static_cast<double>(digits) * unit;
}

}  // namespace

Search::Search(const Determinant& determinant, const ModeRequest& request)
    : determinant_(determinant),
      request_(request),
      scale_(determinant.scale()),
      symmetric_(has_mirror_symmetry(determinant.problem())),
      census_(determinant, 2 * bits_for(request.digits) + 64, request.threads) {}

void Search::seed(const std::vector<Complex>& guesses, double reach) {
  std::vector<Guess> starts;
  for (const Complex guess : guesses) {
    census_.special_points().cover(widened(point_at(guess), reach));
    starts.push_back({guess, reach});
  }
  census_.try_guesses(starts);
}

void Search::set_region(const Rectangle& frame, bool right_half) {
  region_ = {frame, {}};
  // The left edge keeps its distance from the purely imaginary modes.
  if (right_half) region_.frame.re_min = -rounded_up(0.07 * scale_);
  census_.special_points().cover(region_.frame);
  region_.holes = census_.special_points().holes();
  for (Rectangle& hole : region_.holes) {
    if (right_half && hole.re_min < 0 && hole.re_max > 0) hole.re_min = -HUGE_VAL;
  }
}

double Search::first_depth(int count, double width) {
  region_ = {widened({}, HUGE_VAL), census_.special_points().holes()};
  const std::vector<Cluster> seeded = ranked(true);
  const double deepest =
      seeded.empty() ? 0 : -seeded[std::min<size_t>(count, seeded.size()) - 1][0].omega.imag();
  if (std::ssize(seeded) >= count) return 1.1 * std::max(deepest, 0.0) + 0.02 * scale_;
  // Overtones lie about one surface gravity apart, which at high l is far less than the scale.
  const double gravity = determinant_.problem().layout.gravity;
  const double likely = gravity > 0 ? std::max(3e-3 * scale_, (count + 0.2) * gravity) : HUGE_VAL;
  double depth = rounded_up(std::max(std::min(0.25 * scale_, likely), 1.1 * deepest));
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

bool Search::survey(const Rectangle& frame, bool right_half) {
  try {
    set_region(frame, right_half);
    census_.complete(region_);
    return true;
  } catch (const ComputeError& error) {
    spectrum_.missing.push_back(
        fmt::format("modes may be missing, as the count failed for {:.6g} < Re omega < {:.6g}, {:.6g} < Im "
                    "omega < {:.6g}: {}",
                    frame.re_min, frame.re_max, frame.im_min, frame.im_max, error.what()));
    return false;
  }
}

std::vector<Cluster> Search::ranked(bool folded) const {
  std::vector<Cluster> clusters = clustered(census_.zeros(), determinant_);
  std::erase_if(clusters, [&](const Cluster& cluster) {
    return std::ranges::none_of(cluster, [&](const Zero& zero) {
      return region_.contains(zero.omega) && (!folded || zero.omega.real() > -tie * scale_);
    });
  });
  for (Cluster& cluster : clusters)
    std::ranges::sort(cluster, {}, [](const Zero& zero) { return -zero.omega.imag(); });
  std::ranges::stable_sort(clusters, {}, [&](const Cluster& cluster) {
    const Complex omega = cluster[0].omega;
    return std::pair(std::round(-omega.imag() / (tie * scale_)), std::abs(omega.real()));
  });
  return clusters;
}

bool Search::looks_mirrored() const {
  const std::vector<Cluster> clusters = ranked(false);
  return std::ranges::all_of(clusters, [&](const Cluster& a) {
    return std::ranges::any_of(clusters, [&](const Cluster& b) {
      return std::abs(a[0].omega + std::conj(b[0].omega)) < 100 * tie * scale_;
    });
  });
}

void Search::refine(const std::vector<Cluster>& clusters) {
  std::vector<std::vector<Mode>> modes(clusters.size());
  std::vector<std::string> failures(clusters.size());
  const int count = static_cast<int>(clusters.size());
  parallel_for(count, request_.threads, [&](int job) {
    const int k = count - 1 - job;  // the deepest take longest
    std::vector<SpecialPoints::Factor> others = census_.special_points().factors();
    for (const Zero& zero : census_.zeros()) {
      if (std::ranges::count(clusters[k], zero.omega, &Zero::omega) == 0) others.push_back({zero.omega, 1});
    }
    try {
      modes[k] = Refiner(determinant_, std::move(others), request_.digits)(clusters[k]);
    } catch (const ComputeError& error) {
      failures[k] = error.what();
    }
  });
  for (int k = 0; k < count; ++k) {
    spectrum_.modes.insert(spectrum_.modes.end(), modes[k].begin(), modes[k].end());
    if (!failures[k].empty()) spectrum_.missing.push_back(failures[k]);
  }
}

void Search::report_region(const Rectangle& frame) {
  spectrum_.counted = frame;
  spectrum_.omissions.clear();
  for (const auto& [area, reason] : census_.special_points().omissions()) {
    if (overlap(area, frame)) spectrum_.omissions.push_back({clipped(area, frame), reason});
  }
}

void Search::least_damped(int count, bool required) {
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

void Search::in_window(const Rectangle& window) {
  if (survey(widened(window, 1.37e-3 * std::clamp(extent_of(window), 1e-3 * scale_, scale_)), false))
    report_region(window);
  refine(ranked(false));
  std::erase_if(spectrum_.modes, [&](const Mode& mode) {
    const Complex omega = mode.omega.to_complex();
    return !contains(widened(window, static_cast<double>(mode.error) + 4e-16 * std::abs(omega)), omega);
  });
}

void Search::nearest(Complex guess) {
  const Rectangle point = point_at(guess);
  const auto distance = [&](const Cluster& cluster) { return std::abs(cluster[0].omega - guess); };
  const auto closest = [&] {
    return std::ranges::min(clustered(census_.zeros(), determinant_), {}, distance);
  };
  seed({guess}, 0.1 * scale_);
  // Counting round the guess shows that no other zero is nearer, and gives the multiplicity.
  double radius = census_.zeros().empty() ? 0.1 * scale_ : 1.1 * distance(closest()) + 0.01 * scale_;
  for (; survey(widened(point, radius), false); radius *= 2) {
    report_region(widened(point, radius));
    if (!census_.zeros().empty() && distance(closest()) <= radius) break;
    if (radius > std::max(scale_, std::abs(guess)) / 2) break;
  }
  if (census_.zeros().empty() || distance(closest()) > radius) {
    spectrum_.missing.emplace_back("no mode lies near the guess");
    return;
  }
  refine({closest()});
}

Spectrum Search::run() {
  spectrum_.symmetry = symmetric_ ? Symmetry::exact : Symmetry::none;
  const int count = request_.count.value_or(default_count);
  if (request_.window) {
    in_window(*request_.window);
  } else if (request_.near) {
    nearest(*request_.near);
  } else {
    least_damped(count, request_.count.has_value());
  }
  std::vector<Mode>& modes = spectrum_.modes;
  for (Mode& mode : modes) settle(mode, spectrum_.symmetry != Symmetry::none);
  if (spectrum_.folded) fold(modes);
  sort_modes(modes);
  if (!request_.window && std::ssize(modes) > count) modes.resize(count);
  if (request_.count && std::ssize(modes) < count && spectrum_.missing.empty()) {
    spectrum_.missing.push_back(
        fmt::format("only {} of the {} modes could be confirmed", modes.size(), count));
  }
  if (std::ranges::any_of(modes, [](const Mode& mode) { return mode.omega.size() == 0; })) {
    spectrum_.notes.emplace_back("omega = 0 is a static solution; its error is absolute");
  }
  if (determinant_.end(0).has_moving_branch_points()) {
    spectrum_.notes.emplace_back(
        "the solutions branch at a point that moves with the frequency; they are matched along the real "
        "axis, and "
        "the determinant has a cut where that point lies between the boundaries");
  }
  return std::move(spectrum_);
}

}  // namespace qnmasym
