#include "modes/bounds/reach.h"

#include "numeric/quick_roots.h"

namespace qnmasym::inline modes {
namespace {

constexpr double ladder_ratio = 1.35;  // of the distances at which the potential is sampled
constexpr int most_rungs = 80;

/// The values of r at which the potential is sampled, in order, each with the least wave number that fits
/// there.
std::vector<std::pair<double, double>> sample_radii(const std::vector<Anchor>& anchors,
                                                    const TurningFrequencies& turning) {
  constexpr double too_near = 0.1;  // a gauge's pole makes the relation meaningless there
  std::vector<double> radii;
  for (const Anchor& anchor : anchors) {
    const double ratio = std::max(ladder_ratio, std::pow(anchor.last / anchor.first, 1.0 / most_rungs));
    for (double offset = anchor.last; offset > anchor.first; offset /= ratio)
      radii.push_back(anchor.origin + anchor.direction * offset);
  }
  const auto [low, high] = std::ranges::minmax(radii);
  std::vector<Complex> real_poles;
  for (const Complex pole : turning.poles()) {
    const bool is_real = std::abs(pole.imag()) < 1e-7 * std::abs(pole);
    if (pole.real() > low && pole.real() < high)
      is_real ? real_poles.push_back(pole) : radii.push_back(pole.real());
  }
  for (size_t k = 1; k < turning.breaks().size(); ++k)
    radii.push_back((turning.breaks()[k - 1] + turning.breaks()[k]) / 2);
  std::ranges::sort(radii);
  std::vector<std::pair<double, double>> samples;
  for (const double r : radii) {
    double length = HUGE_VAL;
    for (const Anchor& anchor : anchors)
      length = std::min(length, std::max(std::abs(r - anchor.origin), anchor.least_length));
    if (distance_to(real_poles, r) > too_near * length) samples.emplace_back(r, 1 / length);
  }
  return samples;
}

struct Rung {
  double r, wave_number, frequency, gauge_phase;
};

/// The turning frequencies along the axis. One that stands far above both neighbours must be found again just
/// beside its place, as rounding can feign it. So can a gauge, where it cancels the highest power of the
/// frequency.
std::vector<Rung> turning_profile(const std::vector<Anchor>& anchors, TurningFrequencies& turning) {
  constexpr double peak = 4, spike = 16, beside = 1e-7;
  std::vector<Rung> rungs;
  for (const auto& [r, wave_number] : sample_radii(anchors, turning)) {
    if (const double frequency = turning(r, wave_number); frequency > 0)
      rungs.push_back({r, wave_number, frequency, turning.gauge_phase()});
  }
  for (size_t k = 1; k + 1 < rungs.size(); ++k) {
    auto& [r, wave_number, frequency, gauge_phase] = rungs[k];
    const double height = frequency / std::max(rungs[k - 1].frequency, rungs[k + 1].frequency);
    if (const double again = height < spike ? 0 : turning(r + beside / wave_number, wave_number); again > 0)
      frequency = again;
    if (height > peak) frequency = turning.cross_checked(frequency, r, wave_number);
  }
  return rungs;
}

/// Layout::free_frequency, from the power law of short waves.
double free_frequency(TurningFrequencies& turning, const Layout& layout) {
  constexpr double shortening = 64, far_above = 16;
  constexpr int most_shortenings = 3;
  const auto frequency = [&](int k) {
    return turning(layout.match, std::pow(shortening, k) / layout.length);
  };
  int k = 1;
  double shorter = frequency(1), shortest = frequency(2);
  // Up a wall, the potential still outweighs such waves.
  while (k < most_shortenings && shorter < far_above * layout.scale)
    shorter = std::exchange(shortest, frequency(++k + 1));
  return shorter > 0 && shortest > 0 ? std::min(layout.scale, shorter * std::pow(shorter / shortest, k))
                                     : layout.scale;
}

/// What looks like a wall at the end of the ladder may be the side of a well, as Coulomb's is outside Bohr's
/// radius. Then the potential changes its sign farther on. Returns whether the ladder was lengthened to get
/// there.
bool lengthen_past_wells(Anchor& anchor, TurningFrequencies& turning, double frequency) {
  constexpr double stride = 2.5;
  constexpr int strides = 11;
  constexpr double telling_change = 0.8, settled_change = 0.1;  // of the logarithm; a double zero gives 1.1
  const bool has_pairs = anchor.side->local.size() > 2;
  const auto place = [&](double offset) {
    return std::pair(anchor.origin + anchor.direction * offset, 1 / std::max(offset, anchor.least_length));
  };
  const auto potential = [&](double offset) {
    return turning.log_under(frequency, place(offset).first, place(offset).second);
  };
  const auto gauge_phase = [&](double offset) {
    return turning.gauge_may_hold_frequency() && std::apply(turning, place(offset)) > 0
               ? turning.gauge_phase()
               : 0;
  };
  bool lengthened = false;
  const auto look_past = [&](double& end, double offset, double ratio) {
    Complex before = potential(offset), change;
    double unsettled = end;
    for (int k = 0; k < strides; ++k) {
      const Complex now = potential(offset *= ratio);
      change = now - std::exchange(before, now);
      if (std::abs(change.real()) > telling_change) unsettled = offset * ratio;
      if (std::cos(change.imag()) < 0 &&
          std::cos(change.imag() - gauge_phase(offset) + gauge_phase(offset / ratio)) < 0)
        std::tie(end, lengthened) = std::pair(offset * ratio, true);
    }
    // Two like fields change their signs together, on the way to where the wave number outweighs them.
    if (has_pairs && std::abs(change.real()) < settled_change && (unsettled - end) * (ratio - 1) > 0)
      std::tie(end, lengthened) = std::pair(unsettled, true);
  };
  // The last rung may lie short of the end.
  if (anchor.least_length == 0) look_past(anchor.first, anchor.first * stride, 1 / stride);
  if (std::isinf(anchor.interval)) look_past(anchor.last, anchor.last, stride);
  return lengthened;
}

/// A wall that rises all the way to a boundary traps waves of every frequency, and bounds nothing.
void find_reach(const std::vector<Anchor>& anchors, bool is_regular, TurningFrequencies& turning,
                Layout& layout) {
  constexpr double steady_rise = 1.1;  // from one rung to the next, as of the cube root of the distance
  constexpr size_t longest_ripple = 3;
  constexpr double shoulder_share = 0.5;  // of the frequency at the matching point
  std::vector<Rung> found = turning_profile(anchors, turning);
  layout.unknown = found.empty();
  const double least = found.empty() ? 0 : std::ranges::min(found, {}, &Rung::frequency).frequency;
  const auto phase = [&](size_t k) {
    return turning.log_under(least, found[k].r, found[k].wave_number).imag();
  };
  const auto keeps_its_sign = [&](size_t j, size_t k) {
    const double change = phase(j) - phase(k);
    return std::cos(change) > 0 || std::cos(change - found[j].gauge_phase + found[k].gauge_phase) > 0;
  };
  // A gauge ripples a wall, so a few rungs may stand higher than the one outside them.
  const size_t longest = turning.gauge_may_hold_frequency() ? longest_ripple : 1;
  // How many rungs further in the wall has fallen; 0 if it ends here.
  const auto fall = [&](double ratio) -> size_t {
    const size_t last = found.size() - 1;
    for (size_t k = 1; k <= std::min(longest, last); ++k) {
      if (!(found[last - k].frequency * std::pow(ratio, k) < found[last].frequency)) continue;
      for (size_t j = 1; j <= k; ++j) {
        if (!keeps_its_sign(last - j, last)) return 0;
      }
      return k;
    }
    return 0;
  };
  for (int end = 0; end < 2; ++end) {
    if (found.size() > 2 && fall(steady_rise) > 0) {
      layout.confined = true;
      // A shoulder, as of a large momentum, sets the frequency of modes as a barrier does.
      while (const size_t rungs = fall(steady_rise)) found.resize(found.size() - rungs);
      if (found.size() > 1) found.pop_back();
    }
    std::ranges::reverse(found);
  }
  layout.free_frequency = free_frequency(turning, layout);
  layout.reach = layout.confined ? std::max(layout.gravity, layout.free_frequency) : layout.scale;
  // Between a horizon and a wall that is a mere power, one field's wall can hide the shoulder of another.
  if (layout.gravity > 0 && is_regular) layout.reach = std::max(layout.reach, shoulder_share * layout.scale);
  for (const auto& one : found) layout.reach = std::max(layout.reach, one.frequency);
  // The matching point may lie high up a wall.
  layout.scale = std::min(layout.scale, layout.reach);
  layout.reach *= turning.doubt();
  layout.disputed = turning.is_disputed();
}

}  // namespace

void bound_frequencies(const SymbolicProblem& problem, std::vector<Anchor> anchors,
                       TurningFrequencies& turning, Layout& layout) {
  const Layout unbounded = layout;
  const bool is_regular = std::ranges::none_of(problem.sides, &BoundaryAlgebra::irregular);
  find_reach(anchors, is_regular, turning, layout);
  // The search in a separation block starts from a given value, and needs no bound.
  bool lengthened = false;
  for (Anchor& anchor : anchors) {
    if (layout.confined && problem.system.outer_symbols.empty() &&
        lengthen_past_wells(anchor, turning, layout.scale))
      lengthened = true;
  }
  if (lengthened) find_reach(anchors, is_regular, turning, layout = unbounded);
}

}  // namespace qnmasym::inline modes
