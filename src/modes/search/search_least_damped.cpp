#include <fmt/format.h>

#include "modes/search/listing.h"
#include "modes/search/search.h"

// The frame is as wide and as high as the turning frequencies ask, and grows downwards until it holds the
// modes.
namespace qnmasym::inline modes {
namespace {

constexpr double width_per_depth = 1.2;
constexpr double least_depth = 3e-3, most_first_depth = 4, usual_depth = 0.25;  // of the scale
// Between walls, a slow field may have hundreds of zeros within the scale of a fast one, and they are costly.
constexpr double slow_share = 1.0 / 16;
constexpr int most_widenings = 4;
// Between two horizons, those asked for and this many more are taken to lie as close as they can. The cost of
// a frame grows fast with its depth, and the next one learns from the first.
constexpr double spare_overtones = 8;

double damping(Complex omega) { return -omega.imag(); }

Rectangle frame_of(double width, double depth) { return {-width, width, -depth, width}; }

/// How far down the first frame reaches. It may have to be wider for that.
double first_depth(Survey& survey, int count, int fields, double& width) {
  const Layout& layout = survey.layout();
  std::vector<double> seeded;
  for (const Seed& seed : survey.seeds()) seeded.push_back(damping(seed.omega));
  std::ranges::sort(seeded);
  if (std::ssize(seeded) >= count) {
    constexpr double most_spare = 1.6;
    const double needed = 1.1 * std::max(seeded[count - 1], 0.0) +
                          0.02 * std::min(layout.scale, std::abs(survey.seeds()[0].omega));
    // On the same contour as before, the count is cheaper.
    const double earlier = survey.earlier_depth().value_or(0);
    return earlier > needed && earlier < most_spare * needed ? earlier : needed;
  }
  // The overtones of each field lie about one surface gravity apart, and the first half as deep.
  const double rungs = std::ceil(1.0 * count / fields);
  const double ladder =
      std::min(layout.gravity * (rungs - 0.37), layout.overtone_spacing * (rungs + spare_overtones));
  const double shallowest = least_depth * std::min(layout.scale, layout.free_frequency);
  const double likely = ladder > 0
                            ? std::max(ladder, shallowest)
                            : usual_depth * layout.scale * (fields > 1 && layout.confined ? slow_share : 1);
  double depth = rounded_up(std::max(std::min(likely, most_first_depth * count * layout.scale),
                                     seeded.empty() ? 0 : 1.1 * seeded.back()));
  width = rounded_up(std::max(width, width_per_depth * depth));
  // Counting is cheaper than finding, so a frame that holds far too many is cut down first.
  const int wanted = (survey.is_symmetric() ? 1 : 2) * (count + 1);
  for (int before = INT_MAX; depth > shallowest;) {
    const std::optional<int> found = survey.count(frame_of(width, depth));
    if (!found || *found <= 2 * wanted + 2 || *found >= before) break;
    before = *found;
    depth = rounded_up(depth * std::max(0.1, 1.0 * wanted / *found));
  }
  return depth;
}

/// Whether every zero of the frame has its mirror image, as far as they are located.
bool looks_mirrored(const Survey& survey) {
  std::vector<Cluster> clusters = survey.clusters(damping);
  std::erase_if(clusters, [&](const Cluster& cluster) { return !survey.is_off_the_cuts(cluster); });
  return !clusters.empty() && std::ranges::all_of(clusters, [&](const Cluster& a) {
    return std::ranges::any_of(clusters, [&](const Cluster& b) {
      return std::abs(a[0].place.z + std::conj(b[0].place.z)) < 1024 * (a[0].error + b[0].error);
    });
  });
}

/// Whether a part of a zero's position is zero, as far as it is located.
bool is_nil(double part, const Cluster& cluster) {
  constexpr double errors = 8;
  return std::abs(part) < errors * cluster[0].error;
}

/// In a real problem a lone zero by the real axis lies on it, or its conjugate would be in its cluster. Those
/// tie exactly, so only the ones nearest to 0 need their digits.
void drop_high_levels(Survey& survey, int count, std::vector<Cluster>& clusters) {
  constexpr double tie_margin = 1.001;
  const auto is_level = [&](const Cluster& c) {
    return c.size() == 1 && is_nil(c[0].place.z.imag(), c) && survey.is_off_the_cuts(c);
  };
  std::vector<double> sizes;
  for (const Cluster& cluster : clusters) {
    if (is_level(cluster)) sizes.push_back(std::abs(cluster[0].place.z));
  }
  const int wanted = 2 * count;  // with their mirror images
  std::ranges::sort(sizes);
  if (std::ssize(sizes) <= wanted + lane_count / 2 || !survey.is_real(sizes[wanted])) return;
  std::erase_if(clusters, [&](const Cluster& c) {
    return is_level(c) && std::abs(c[0].place.z) > tie_margin * sizes[wanted];
  });
}

/// Lists the least damped modes of the last frame, and one of each mirror pair if all have their images.
void list_least_damped(Survey& survey, int count) {
  Spectrum& spectrum = survey.spectrum;
  const bool paired = survey.is_symmetric() || looks_mirrored(survey);
  std::vector<Cluster> clusters = first_clusters(survey, count, damping, [&](const Cluster& c) {
    return !paired || c[0].place.z.real() > -4 * c[0].error;
  });
  drop_high_levels(survey, count, clusters);
  survey.list(clusters);
  sort_modes(spectrum.modes, Ranking::least_damped);
  survey.resolve_small_dampings(2 * count);
  if (!survey.is_symmetric())
    spectrum.symmetry = paired && is_mirrored(spectrum.modes) ? Symmetry::observed : Symmetry::none;
  spectrum.folded = spectrum.symmetry != Symmetry::none;
  if (spectrum.folded) fold(spectrum.modes);
  for (std::vector<Mode>* list : {&spectrum.modes, &spectrum.on_cut})
    sort_modes(*list, Ranking::least_damped);
  if (std::ssize(spectrum.modes) > count) spectrum.modes.resize(count);
}

/// The width of a frame past which the layers trap no wave for as long as the last mode listed. If there is
/// none within reach, that is noted, and the width stays.
double trapping_width(Survey& survey, double width, double depth) {
  constexpr double widest = 64;  // times the width: the cost grows as its square
  const double last = damping(survey.spectrum.modes.back().omega.to_complex());
  double needed = survey.bounds().trapping_width(last, width, 1);
  if (!survey.is_symmetric()) needed = std::max(needed, survey.bounds().trapping_width(last, width, -1));
  if (needed <= widest * width) return needed;
  note_unbounded(survey,
                 std::isinf(needed)
                     ? "the layers trap waves of ever higher frequency, and some may be less damped"
                     : fmt::format("the layers may trap less damped modes up to Re omega = {:.3g}", needed),
                 {0, 8 * width, -depth, depth});
  return width;
}

/// Frames that stay above the real axis, ever lower. Values are cheaper there, and a continuous spectrum is
/// out of the way. Returns whether the search is over.
bool search_growing(Survey& survey, int count, double width) {
  constexpr double lowering = 4, lowest_share = 1.0 / 32, lowest_critical_share = 1e-4;  // of the scale
  const bool is_critical = survey.has_critical_points();
  if (!is_critical && !survey.bounds().has_deep_well()) return false;
  const double scale = survey.layout().scale,
               lowest = (is_critical ? lowest_critical_share : lowest_share) * scale;
  Rectangle frame = frame_of(width, 0);
  for (double floor = scale / lowering; floor > lowest; floor /= lowering) {
    const std::optional<int> found = survey.count(frame_of(width, -rounded_up(floor)));
    if (!found) break;
    frame.im_min = rounded_up(floor);
    if (*found < count) continue;
    const bool met = survey.complete(frame);
    list_least_damped(survey, count);
    if (!met) return true;
    const auto is_near_an_edge = [&](const Mode& mode) { return mode_margin * mode.omega.size() > width; };
    if (std::ranges::any_of(survey.spectrum.modes, is_near_an_edge)) return false;
    if (std::ssize(survey.spectrum.modes) < count) continue;
    if (trapping_width(survey, width, width) > width) return false;
    survey.report(frame);
    survey.warn_of_crowding(false);
    return true;
  }
  if (!is_critical || frame.im_min == 0 || survey.count(frame_of(width, frame.im_min))) return false;
  if (survey.complete(frame)) survey.report(frame);
  list_least_damped(survey, count);
  survey.spectrum.missing.push_back(
      fmt::format("only {} of the modes grow faster than Im omega = {:.3g}; under that lies a continuous "
                  "spectrum, where a "
                  "singular point is between the boundaries",
                  survey.spectrum.modes.size(), frame.im_min));
  return true;
}

/// Between walls a frame can hold thousands of undamped levels, which all tie. If the first ones are such
/// levels, the count keeps clear of the others, and the strips that hold them are left out. Returns whether
/// it did.
bool search_among_levels(Survey& survey, int count, double width) {
  constexpr double shrinking = 0.47, depth_share = 0.25, least_level = 1e-9;
  // Shares of the frame, each with the levels besides those wanted that make a crowd of it.
  std::vector<std::pair<double, int>> trials{{1.0 / 16, 0}, {0.25, 9}, {0.5, 24}};
  if (survey.field_count() > 1) trials.insert(trials.begin(), {{slow_share / 16, 0}, {slow_share / 4, 0}});
  const int wanted = 2 * (count + 1);
  const auto box = [](double size) { return Rectangle{-size, size, -rounded_up(depth_share * size), size}; };
  double size = 0;
  const auto is_crowded = [&](const std::pair<double, int>& trial) {
    size = rounded_up(trial.first * width);
    return survey.count(box(size)).value_or(0) >= wanted + trial.second;
  };
  if (std::ranges::none_of(trials, is_crowded)) return false;
  while (size > least_level * width && survey.count(box(rounded_up(shrinking * size))).value_or(0) >= wanted)
    size = rounded_up(shrinking * size);
  const Rectangle inner = box(size), frame{-width, width, inner.im_min, width};
  if (!survey.complete(inner)) {
    list_least_damped(survey, count);
    return true;
  }
  const auto is_undamped = [](const Cluster& c) {
    return is_nil(c[0].place.z.imag(), c) || is_nil(c[0].place.z.real(), c);
  };
  if (!std::ranges::all_of(survey.clusters(damping), is_undamped)) return false;
  const bool met = survey.complete(frame, {inner, {-width, width, size, width}});
  list_least_damped(survey, count);
  if (!met) return true;
  survey.report(frame);
  for (const Rectangle strip :
       {Rectangle{-width, -size, frame.im_min, size}, Rectangle{size, width, frame.im_min, size}})
    survey.spectrum.omissions.push_back(
        {strip, "higher levels crowd along the real axis; --window searches them"});
  return true;
}

}  // namespace

void search_least_damped(Survey& survey, int count, bool required) {
  Spectrum& spectrum = survey.spectrum;
  const double reach = bounded_reach(survey);
  double width = frame_margin * reach;
  for (const Complex point : survey.branch_points()) width = std::max(width, 1.5 * std::abs(point));
  width = rounded_up(width);
  if (search_growing(survey, count, width)) return;
  if (survey.layout().confined && !survey.is_open() && survey.branch_points().empty() &&
      search_among_levels(survey, count, width))
    return;
  double depth = first_depth(survey, count, survey.field_count(), width);
  // A wall reflects, and the steeper its foot, the deeper the first mode.
  const double first_mode_bound = reach * (survey.layout().confined ? 4 : 1);
  for (int widenings = 0;;) {
    depth = rounded_up(depth);
    width = rounded_up(std::max(width, width_per_depth * depth));
    const bool met = survey.complete(frame_of(width, depth));
    list_least_damped(survey, count);
    if (!met) return;
    const int found = static_cast<int>(spectrum.modes.size());
    double needed = 0, farthest = survey.layout().scale;
    for (const Mode& mode : spectrum.modes) {
      const Complex omega = mode.omega.to_complex();
      needed = std::max({needed, mode_margin * std::abs(omega.real()), mode_margin * omega.imag()});
      farthest = std::max(farthest, std::abs(omega));
    }
    if (needed > width && found == count && ++widenings > most_widenings) {
      note_unbounded(survey, "ever less damped modes appear at higher frequencies", frame_of(width, depth));
      break;
    }
    if (needed > width) {
      width = 1.5 * needed;
    } else if (found == count) {
      const double narrower = std::exchange(width, trapping_width(survey, width, depth));
      if (width == narrower) break;
    } else if (depth > (required ? 8 : 4) * std::max(farthest, found == 0 ? first_mode_bound : 0)) {
      (required || (found == 0 && survey.degenerate().empty()) ? spectrum.missing : spectrum.notes)
          .push_back(fmt::format("the region counted holds only {} mode{}; --window looks farther", found,
                                 found == 1 ? "" : "s"));
      break;
    } else {
      // Behind a steep wall, a ladder may start many of its rungs down.
      const double foot =
          found < 2 ? 0 : damping(spectrum.modes[0].omega.to_complex()) - survey.layout().gravity;
      const double start = survey.layout().gravity > 0 ? std::max(0.0, foot) : 0;
      const double growth = std::clamp((count + 0.25) / (found + 0.25), 1.1, found < 2 ? 2.5 : 4.0);
      depth = std::max(1.1 * depth, start + growth * (depth - start));
    }
  }
  survey.report(frame_of(width, depth));
  survey.warn_of_crowding(false);
}

}  // namespace qnmasym::inline modes
