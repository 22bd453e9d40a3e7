#include "modes/search/search.h"

#include <fmt/format.h>

#include "modes/search/listing.h"
#include "numeric/quick_roots.h"

namespace qnmasym::inline modes {

namespace {

/// With the frequency only in jumps and conditions, the determinant is rational in it, and as cheap far out
/// as anywhere. The squares grow by 2^48 in all.
double reach_of_a_rational_function(Survey& survey) {
  constexpr double ratio = 8;
  constexpr int squares = 16;
  double reach = survey.layout().reach, size = reach;
  for (int k = 0, before = 0; k <= squares; ++k, size *= ratio) {
    const Rectangle square = widened({}, rounded_up(size));
    const std::optional<int> found = survey.count(square);
    if (!found) {
      note_unbounded(survey, "the zeros could not be counted far out", square);
      break;
    }
    if (*found > std::exchange(before, *found)) reach = size;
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

void note_unbounded(Survey& survey, const std::string& cause, const Rectangle& window) {
  const auto outwards = [](double edge) {
    return edge == 0 ? 0 : std::copysign(rounded_up(std::abs(edge)), edge);
  };
  const Rectangle round{outwards(window.re_min), outwards(window.re_max), outwards(window.im_min),
                        outwards(window.im_max)};
  survey.spectrum.missing.push_back(cause + "; try --window=" + short_text(round));
}

double bounded_reach(Survey& survey) {
  if (survey.layout().profile.empty()) return reach_of_a_rational_function(survey);
  const Complex direction = survey.bounds().direction();
  constexpr double ratio = 4;
  const double reach = survey.bounds().reach();
  const double binding = survey.bounds().binding_frequency(reach);
  const auto count_beyond = [&](double near, double far) {
    Rectangle box{-far, far, -far, far};
    (direction.imag() > 0   ? box.im_min
     : direction.real() > 0 ? box.re_min
                            : box.re_max) = direction.real() < 0 ? -near : near;
    const std::optional<int> found = survey.count(box);
    if (!found)
      note_unbounded(survey, "a break or a condition may bind a mode far outside the region counted", box);
    return found.value_or(0);
  };
  // Each break and each end binds a state of each field at most, and as many of opposite frequency.
  const long most_bound =
      2L * survey.field_count() * (std::ssize(survey.problem().system().layers.breaks) + 2);
  double bound = reach;
  for (double near = reach; near < binding; near *= ratio) {
    const int found = count_beyond(rounded_up(near), rounded_up(ratio * near));
    if (direction.imag() == 0 && survey.is_open() && found > most_bound) {
      note_unbounded(survey, "resonances run off to infinity that way", widened({}, reach));
    } else if (found > 0) {
      bound = ratio * near / mode_margin;
    }
    if (!survey.spectrum.missing.empty()) break;
  }
  return bound;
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
