#include "modes/search/search.h"

#include <fmt/format.h>

#include "modes/search/listing.h"
#include "numeric/quick_roots.h"

namespace qnmasym::inline modes {
namespace {

/// A gauge can lower the turning frequencies at will, so counts along the axis check them far beyond the
/// frame.
double checked_reach(Survey& survey, Complex direction, double reach) {
  constexpr double ratio = 8, width_share = 0.5;
  constexpr int stages = 3;
  const bool is_upwards = direction.imag() > 0;
  if (is_upwards ? !survey.layout().disputed : survey.is_open()) return reach;
  double edge = frame_margin * reach;
  for (const Complex point : survey.branch_points()) edge = std::max(edge, frame_margin * std::abs(point));
  std::vector<Rectangle> boxes;
  for (int k = 0; k < stages; ++k, edge *= ratio) {
    const double near = rounded_up(edge), far = rounded_up(ratio * edge), side = width_share * near;
    boxes.push_back(is_upwards             ? Rectangle{-side, side, near, far}
                    : direction.real() > 0 ? Rectangle{near, far, -side, side}
                                           : Rectangle{-far, -near, -side, side});
  }
  const std::vector<int> counts = survey.cheap_counts(boxes);
  for (size_t k = 0; k < counts.size(); ++k) {
    if (counts[k] > 0) reach = extent_of(boxes[k]) / mode_margin;
  }
  return reach;
}

}  // namespace

std::vector<Cluster> first_clusters(const Survey& survey, int count,
                                    const std::function<double(Complex)>& key,
                                    const std::function<bool(const Cluster&)>& counts) {
  constexpr double tie = 8;  // in errors
  std::vector<Cluster> clusters = survey.clusters(key);
  double cutoff = HUGE_VAL;
  for (int found = 0; const Cluster& cluster : clusters) {
    if (survey.is_off_the_cuts(cluster) && counts(cluster) && ++found == count) {
      cutoff = key(cluster[0].place.z) + tie * cluster[0].error;
    }
  }
  std::erase_if(clusters, [&](const Cluster& c) { return key(c[0].place.z) - tie * c[0].error > cutoff; });
  return clusters;
}

double reach_towards(Survey& survey, Complex direction) {
  constexpr double nearest_share = 1.0 / 64;
  constexpr double most_phase = 3e3;  // the cost of a value grows with it
  const Layout& layout = survey.layout();
  const double reach = checked_reach(survey, direction, layout.reach);
  if (layout.surface_frequency <= reach) return reach;
  const double far = rounded_up(frame_margin * layout.surface_frequency),
               near = rounded_up(std::max(reach, nearest_share * layout.surface_frequency));
  Rectangle beyond{-far, far, -far, far};
  (direction.imag() > 0   ? beyond.im_min
   : direction.real() > 0 ? beyond.re_min
                          : beyond.re_max) = direction.real() < 0 ? -near : near;
  const std::optional<int> found = layout.surface_phase < most_phase ? survey.count(beyond) : std::nullopt;
  if (!found) {
    survey.spectrum.notes.push_back(
        fmt::format("a jump or a condition could bind a mode at |omega| up to {:.3g}; any outside the region "
                    "counted were not searched",
                    far));
  }
  return found.value_or(0) > 0 ? layout.surface_frequency : reach;
}

void search_window(Survey& survey, const Rectangle& window) {
  constexpr double margin = 1.37e-3;  // of the shorter side: a zero on the very edge belongs to the window
  const double shorter = std::min(window.re_max - window.re_min, window.im_max - window.im_min);
  const double size = std::max({-window.re_min, window.re_max, -window.im_min, window.im_max});
  const double usual = std::max(margin * shorter, 0x1p-36 * size);
  Rectangle frame = widened(window, usual);
  // A frame that took in a branch point would leave out a square round it, and so a part of the window.
  for (const Complex point : survey.branch_points()) {
    if (!contains(widened(window, 2 * usual), point)) continue;
    const auto halfway = [](double edge, double to) { return edge + (to - edge) / 2; };
    if (point.real() > window.re_max)
      frame.re_max = std::min(frame.re_max, halfway(window.re_max, point.real()));
    if (point.real() < window.re_min)
      frame.re_min = std::max(frame.re_min, halfway(window.re_min, point.real()));
    if (point.imag() > window.im_max)
      frame.im_max = std::min(frame.im_max, halfway(window.im_max, point.imag()));
    if (point.imag() < window.im_min)
      frame.im_min = std::max(frame.im_min, halfway(window.im_min, point.imag()));
  }
  if (survey.complete(frame)) survey.report(window);
  survey.list(survey.clusters([](Complex omega) { return -omega.imag(); }));
  survey.resolve_small_dampings();
  survey.warn_of_crowding(true);
  for (std::vector<Mode>* list : {&survey.spectrum.modes, &survey.spectrum.on_cut}) {
    std::erase_if(*list, [&](const Mode& mode) {
      const Complex omega = mode.omega.to_complex();
      return distance_from(window, omega) > static_cast<double>(mode.error) + 0x1p-51 * std::abs(omega);
    });
    sort_modes(*list, Ranking::least_damped);
  }
}

void search_near(Survey& survey, Complex guess) {
  constexpr double first_share = 0.03, growth = 2.9;  // of the scale; of the box
  constexpr double least_room = 1e-10;                // relative, which doubles must resolve
  const auto distance = [&](Complex omega) { return std::abs(omega - guess); };
  const double scale = survey.layout().scale, room = distance_to(survey.branch_points(), guess);
  const double widest = std::max(scale, std::abs(guess)) / 2;
  const bool is_apart = room > std::max(least_room * std::abs(guess), least_room * least_room * scale);
  double radius = is_apart ? std::min(first_share * scale, room / 3) : 0;
  radius = std::max(radius, least_room * (is_apart ? std::abs(guess) : widest));
  survey.seed({{guess}}, 2 * radius);
  // Counting round the guess shows that no other zero is nearer, and gives the multiplicity.
  bool met = false;
  while ((met = survey.complete(widened(point_at(guess), radius)))) {
    survey.list(first_clusters(survey, 1, distance));
    std::vector<Mode>& modes = survey.spectrum.modes;
    std::ranges::sort(modes, {}, [&](const Mode& mode) { return distance(mode.omega.to_complex()); });
    const double nearest = modes.empty() ? HUGE_VAL : distance(modes[0].omega.to_complex());
    modes.resize(nearest <= radius ? 1 : 0);
    // A guess at a zero on a cut, or at a degenerate frequency, means that point.
    const auto is_meant = [&](const Mode& zero) {
      return distance(zero.omega.to_complex()) < std::min(radius, nearest);
    };
    if (modes.empty() && (std::ranges::any_of(survey.spectrum.on_cut, is_meant) ||
                          std::ranges::any_of(survey.degenerate(), is_meant)))
      break;
    if (nearest <= radius || (radius > widest && std::isinf(nearest))) break;
    // Levels may crowd at a branch point, so the box stops short of it once.
    const double next = std::min(growth * radius, 1.03 * nearest);
    radius = radius < 0.6 * room ? std::min(next, 0.67 * room) : next;
  }
  if (met) survey.report(widened(point_at(guess), radius));
  survey.resolve_small_dampings();
  if (survey.spectrum.modes.empty() && survey.spectrum.degenerate.empty())
    survey.spectrum.missing.emplace_back("no mode lies near the guess");
}

}  // namespace qnmasym::inline modes
