#include <fmt/format.h>

#include "modes/search/continuum.h"
#include "modes/search/far_zeros.h"
#include "modes/search/listing.h"
#include "modes/search/search.h"

// In x = sign Re omega the frame starts below every turning frequency, and its other edge moves up until it
// holds the modes.
namespace qnmasym::inline modes {
namespace {

constexpr double approach = 12;     // by which the edge closes in on a threshold, where levels may crowd
constexpr double near_edge = 1e-5;  // of the scale: within this the edge leaps, as few levels are so shallow
constexpr double slow_share = 0.0047,
                 slow_growth = 4.3;  // of the scale; of an edge between that and the scale
constexpr double leap = 1e4;
// Of the scale, and of the threshold itself, which doubles must resolve: the edge then passes it.
constexpr double nearest_edge = 1e-27, resolved_edge = 1e-10;
constexpr double coulomb_ratio = 4.3;      // a Coulomb level is bound up to 4 times as deeply as the next
constexpr double farthest_edge = 16;       // times the last mode, or the turning frequencies
constexpr double beside_continuum = 0.01;  // of the scale: a tall edge nearer to one is costly
constexpr int most_widenings = 4, most_bisections = 20, spare_modes = 4;
constexpr double split_share = 0.47;  // round numbers are often levels

struct Frame {
  int sign;
  double low, high, height;
  double continuum_end = -HUGE_VAL;  // of one that comes from below, where no levels wait
  double barrier = HUGE_VAL;         // just short of a continuum across the real axis

  Rectangle rectangle() const {
    return {sign > 0 ? low : -high, sign > 0 ? high : -low, -height, 1.013 * height};
  }
};

double next_edge(const Survey& survey, const Frame& frame) {
  double next = frame.high + 1.47 * std::max(std::abs(frame.high), survey.layout().scale);
  // Under a deep and narrow well, the way up must not end among thousands of the other levels.
  if (frame.high < 0) next = std::min(next, 1.47 * survey.layout().scale);
  // The scale is that of the fastest field, and on it a slow one has all its levels just above 0.
  if (survey.field_count() > 1 && survey.branch_points().empty() && next > 0 &&
      frame.high < survey.layout().scale)
    next = std::min(next, std::max(slow_growth * frame.high, slow_share * survey.layout().scale));
  for (const Complex point : survey.branch_points()) {
    const double gap = frame.sign * point.real() - frame.high;
    const double scale = survey.layout().scale,
                 least = std::max(nearest_edge * scale, resolved_edge * std::abs(point));
    if (gap > 2 * least && frame.sign * point.real() > frame.continuum_end)
      next = std::min(next, frame.sign * point.real() -
                                std::max(gap / (gap > near_edge * scale ? approach : leap), least));
  }
  return next;
}

/// The zeros in the square of the real axis between two edges, on either side of it.
std::optional<int> count_between(Survey& survey, Frame frame, double low, double high) {
  std::tie(frame.low, frame.high, frame.height) =
      std::tuple(low, high, std::min(frame.height, (high - low) / 2));
  return survey.count(frame.rectangle());
}

/// An edge that leaves not many more than `count` zeros near the real axis, if there are so many before
/// `last`. Values there are far cheaper than at the corners of the frame, and zeros farther off only add to
/// the count.
std::optional<double> edge_by_the_axis(Survey& survey, Frame frame, int count, double last) {
  double short_of = frame.high;
  std::optional<int> found = 0;
  while (*found < count) {
    count -= *found;
    if (frame.high >= last) return std::nullopt;
    short_of = std::exchange(frame.high, next_edge(survey, frame));
    found = count_between(survey, frame, short_of, frame.high);
    if (!found) return std::nullopt;
  }
  for (int k = 0; k<most_bisections&& * found> count + spare_modes; ++k) {
    const double middle = short_of + split_share * (frame.high - short_of);
    const std::optional<int> fewer = count_between(survey, frame, short_of, middle);
    if (!fewer) break;
    if (*fewer < count) {
      std::tie(short_of, count, found) = std::tuple(middle, count - *fewer, *found - *fewer);
    } else {
      std::tie(frame.high, found) = std::pair(middle, fewer);
    }
  }
  return frame.high;
}

/// Counting is cheaper than finding, so the edge is placed by counts alone: first by the axis, as far as
/// `axis_reach`.
void place_edge(Survey& survey, Frame& frame, int count, double last, std::optional<double> axis_reach) {
  // No edge parts zeros that run along it.
  const bool can_part = std::isfinite(frame.barrier) || !survey.bounds().has_travelling_waves();
  double short_of = frame.high;
  std::optional<int> found = 0;
  if (const auto edge =
          can_part && axis_reach ? edge_by_the_axis(survey, frame, count, *axis_reach) : std::nullopt) {
    frame.high = *edge;
    found = survey.count(frame.rectangle());
  }
  while (found && *found < count && frame.high < last) {
    short_of = std::exchange(frame.high, next_edge(survey, frame));
    found = survey.count(frame.rectangle());
  }
  for (int k = 0; can_part && k < most_bisections && found && *found > 2 * count + spare_modes; ++k) {
    Frame middle = frame;
    middle.high = short_of + split_share * (frame.high - short_of);
    const std::optional<int> fewer = survey.count(middle.rectangle());
    if (!fewer) return;
    if (*fewer < count) {
      short_of = middle.high;
    } else {
      std::tie(frame, found) = std::pair(middle, fewer);
    }
  }
}

/// Levels that crowd down to a threshold have no first. In a mass gap they are the states of negative
/// frequency, and those asked for lie in its upper half: this is where that starts.
std::optional<double> middle_of_gap(Survey& survey, const Threshold& lower, int sign) {
  constexpr double margin = 4.7e-4;  // of the gap, to take in the imaginary axis
  const std::optional<Threshold> upper = threshold_of_continuum(survey.problem(), sign);
  if (sign < 0 || !upper || upper->omega.real() <= lower.omega.real()) {
    survey.spectrum.missing.push_back(
        fmt::format("levels crowd towards the branch point {} without end, so none is the {}",
                    short_text(lower.omega), sign > 0 ? "lowest" : "highest"));
    return std::nullopt;
  }
  const double middle = (lower.omega + upper->omega).real() / 2;
  survey.spectrum.notes.push_back(
      fmt::format("levels crowd down to {:.6g} without end, so these are the lowest from {:.6g} up, in the "
                  "upper half of the gap",
                  lower.omega.real(), middle));
  return middle - margin * (upper->omega - lower.omega).real();
}

/// In a wave equation for a growth rate, the zeros run on along the imaginary axis. This makes the frame
/// higher, with its edge just past the last mode, if one of them may come before that. Returns whether it
/// did.
bool heighten(Survey& survey, Frame& frame, int& widenings) {
  constexpr double past = 0.15;
  if (!survey.spectrum.missing.empty() || survey.is_open() || survey.bounds().obstacle() ||
      !survey.bounds().has_travelling_waves())
    return false;
  double height = trapping_width(survey, frame.height, frame.high);
  if (!survey.spectrum.missing.empty()) return false;
  if (height <= frame.height) {
    height = tested_width(survey, frame.height);
    if (height == 0 || is_endless(survey, ++widenings, frame.height, frame.rectangle())) return false;
  }
  const double last = last_damping(survey);
  frame.height = rounded_up(std::min(height, 2 * outward_ratio * frame.height));
  frame.low = std::min(frame.low, -frame.height);
  frame.high =
      std::min(frame.high, last + std::max(past * std::abs(last), (frame.high - last) / outward_ratio));
  return true;
}

/// A growth rate in exp(s r) has a continuum across the real axis, beyond which `vanishing` keeps the other
/// solution. The edge stops just short of that.
double edge_before_continuum(const Survey& survey, int sign) {
  constexpr double margin = 1e-9;  // of the scale
  double edge = HUGE_VAL;
  for (const int side : {0, 1}) {
    const BoundaryAlgebra& algebra = survey.problem().symbolic->sides[side];
    if (algebra.local.is_frequency || algebra.boundary.condition != Condition::vanishing) continue;
    for (const Cut& cut : survey.problem().selections[side].cuts()) {
      if (cut.start.imag() == 0 && cut.direction.real() == 0)
        edge = std::min(edge, sign * cut.start.real() - margin * survey.layout().scale);
    }
  }
  return edge;
}

}  // namespace

void search_by_real_part(Survey& survey, int count, int sign) {
  Spectrum& spectrum = survey.spectrum;
  const Ranking ranking = sign > 0 ? Ranking::lowest : Ranking::highest;
  const auto level = [&](Complex omega) { return sign * omega.real(); };
  const std::optional<Threshold> below = threshold_of_continuum(survey.problem(), -sign);
  std::optional<double> floor;
  if (below && below->is_crowded && !(floor = middle_of_gap(survey, *below, sign))) return;
  double reach = floor ? survey.layout().reach : bounded_reach(survey);
  for (const Complex point : survey.branch_points()) reach = std::max(reach, std::abs(point));
  const double size = rounded_up(frame_margin * reach);
  Frame frame{sign, floor.value_or(-size), floor.value_or(-1.07 * reach), size};
  if (below) frame.continuum_end = level(below->omega);
  // Where waves leave, the modes may lie along a line that runs off the wrong way.
  const int widenings_allowed = !spectrum.missing.empty()    ? 0
                                : survey.is_open() && !below ? 1
                                                             : most_widenings;
  frame.barrier = edge_before_continuum(survey, sign);
  const auto last = [&] {
    return std::min(farthest_edge * reach, frame.barrier - beside_continuum * survey.layout().scale);
  };
  std::optional<double> axis_reach = std::min(size, frame.barrier);
  for (int widenings = 0, heightenings = 0, wanted = count;;) {
    if (wanted > 0) place_edge(survey, frame, wanted, last(), std::exchange(axis_reach, std::nullopt));
    const bool met = survey.complete(frame.rectangle());
    survey.list(first_clusters(survey, count, level));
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
      for (const Complex threshold : survey.branch_points()) {
        const double deeper = level(threshold) + coulomb_ratio * level(omega - threshold);
        if (deeper < wider.low) wider.low = -rounded_up(-1.07 * deeper);
      }
      if (mode_margin * std::abs(omega) > wider.height)
        wider.height = rounded_up(frame_margin * std::abs(omega));
    }
    if (floor) wider.low = *floor;
    wanted = 0;
    if (wider.low < frame.low || wider.height > frame.height) {
      if (found == count && ++widenings > widenings_allowed) {
        note_unbounded(survey,
                       fmt::format("ever {} modes appear as the region grows", sign > 0 ? "lower" : "higher"),
                       frame.rectangle());
        break;
      }
      frame = wider;
      // The edge may have passed a threshold for want of the modes that the wider frame holds.
      if (found < count) std::tie(frame.high, wanted) = std::pair(floor.value_or(-1.07 * reach), count);
    } else if (found == count) {
      if (!heighten(survey, frame, heightenings)) break;
    } else if (frame.high >= last()) {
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
