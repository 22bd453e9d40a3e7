#include <fmt/format.h>

#include "modes/listing.h"
#include "modes/search.h"

// In x = sign Re omega the frame starts below every turning frequency, and its other edge moves up until it
// holds the modes.
namespace qnmasym::inline modes {
namespace {

constexpr double approach = 12;     // by which the edge closes in on a threshold, where levels may crowd
constexpr double near_edge = 1e-5;  // of the scale: within this the edge leaps, as few levels are so shallow
constexpr double leap = 1e4;
// Of the scale, and of the threshold itself, which doubles must resolve: the edge then passes it.
constexpr double nearest_edge = 1e-24, resolved_edge = 1e-10;
constexpr double farthest_edge = 16;  // times the last mode, or the turning frequencies
constexpr int most_widenings = 4, most_bisections = 12;

struct Frame {
  int sign;
  double low, high, height;

  Rectangle rectangle() const {
    return {sign > 0 ? low : -high, sign > 0 ? high : -low, -height, 1.013 * height};
  }
};

double next_edge(const Survey& survey, const Frame& frame) {
  double next = frame.high + 1.47 * std::max(std::abs(frame.high), survey.layout().scale);
  for (const Complex point : survey.branch_points()) {
    const double gap = frame.sign * point.real() - frame.high;
    const double scale = survey.layout().scale,
                 least = std::max(nearest_edge * scale, resolved_edge * std::abs(point));
    if (gap > 2 * least)
      next = std::min(next, frame.sign * point.real() -
                                std::max(gap / (gap > near_edge * scale ? approach : leap), least));
  }
  return next;
}

/// Counting is cheaper than finding, so the edge is placed by counts alone.
void place_edge(Survey& survey, Frame& frame, int count, double last) {
  double short_of = frame.high;
  std::optional<int> found = 0;
  while (found && *found < count && frame.high < last) {
    short_of = std::exchange(frame.high, next_edge(survey, frame));
    found = survey.count(frame.rectangle());
  }
  for (int k = 0; k < most_bisections && found && *found > 2 * count + 4; ++k) {
    Frame middle = frame;
    middle.high = short_of + 0.47 * (frame.high - short_of);
    const std::optional<int> fewer = survey.count(middle.rectangle());
    if (!fewer) return;
    if (*fewer < count) {
      short_of = middle.high;
    } else {
      std::tie(frame, found) = std::pair(middle, fewer);
    }
  }
}

}  // namespace

void search_by_real_part(Survey& survey, int count, int sign) {
  Spectrum& spectrum = survey.spectrum;
  const Ranking ranking = sign > 0 ? Ranking::lowest : Ranking::highest;
  const auto level = [&](Complex omega) { return sign * omega.real(); };
  double reach = survey.layout().reach;
  for (const Complex point : survey.branch_points()) reach = std::max(reach, std::abs(point));
  const double size = rounded_up(frame_margin * reach);
  Frame frame{sign, -size, -1.07 * reach, size};
  for (int widenings = 0, wanted = count;;) {
    if (wanted > 0) place_edge(survey, frame, wanted, farthest_edge * reach);
    const bool met = survey.complete(frame.rectangle());
    list_first(survey, count, level, [](const Cluster&) { return true; });
    survey.resolve_small_dampings();
    for (std::vector<Mode>* list : {&spectrum.modes, &spectrum.on_cut}) sort_modes(*list, ranking);
    if (std::ssize(spectrum.modes) > count) spectrum.modes.resize(count);
    if (!met) return;
    const int found = static_cast<int>(spectrum.modes.size());
    Frame wider = frame;
    for (const Mode& mode : spectrum.modes) {
      const Complex omega = mode.omega.to_complex();
      reach = std::max(reach, std::abs(omega));
      if (mode_margin * level(omega) < wider.low) wider.low = -rounded_up(-frame_margin * level(omega));
      if (mode_margin * std::abs(omega) > wider.height)
        wider.height = rounded_up(frame_margin * std::abs(omega));
    }
    wanted = 0;
    if (wider.low < frame.low || wider.height > frame.height) {
      if (found == count && ++widenings > most_widenings) {
        spectrum.missing.push_back(fmt::format("ever {} modes appear as the region grows; use --window",
                                               sign > 0 ? "lower" : "higher"));
        break;
      }
      frame = wider;
    } else if (found == count) {
      break;
    } else if (frame.high >= farthest_edge * reach) {
      spectrum.missing.push_back(fmt::format(
          "the region counted holds only {} mode{}; --window looks farther", found, found == 1 ? "" : "s"));
      break;
    } else {
      wanted = static_cast<int>(survey.clusters(level).size()) + count - found;
    }
  }
  survey.report(frame.rectangle());
  survey.warn_of_crowding(true);
}

}  // namespace qnmasym::inline modes
