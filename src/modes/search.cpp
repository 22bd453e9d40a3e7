#include "modes/search.h"

#include <fmt/format.h>

#include <algorithm>

#include "modes/listing.h"
#include "modes/parallel.h"
#include "modes/symmetry.h"
#include "support/errors.h"

namespace qnmasym::inline modes {

double Search::rounded_up(double value) {
  const double unit = std::pow(10.0, std::floor(std::log10(value)) - 2);
  auto digits = static_cast<long>(std::ceil(value / unit - 1e-6));
  while (digits % 10 != 3 && digits % 10 != 7) ++digits;
  return static_cast<double>(digits) * unit;
}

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

void Search::refine(const std::vector<Cluster>& clusters) {
  std::vector<std::vector<Mode>> modes(clusters.size());
  std::vector<std::string> failures(clusters.size());
  const int count = static_cast<int>(clusters.size());
  parallel_for(
      count, request_.threads,
      [&](int job) {
        const int k = count - 1 - job;  // the deepest take longest
        std::vector<SpecialPoints::Factor> others = census_.special_points().factors();
        for (const Zero& zero : census_.zeros()) {
          if (std::ranges::count(clusters[k], zero.omega, &Zero::omega) == 0)
            others.push_back({zero.omega, 1});
        }
        try {
          modes[k] = Refiner(determinant_, std::move(others), request_.digits)(clusters[k]);
        } catch (const ComputeError& error) {
          failures[k] = error.what();
        }
      },
      bits_for(request_.digits) > Effort::double_bits);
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

}  // namespace qnmasym::inline modes
