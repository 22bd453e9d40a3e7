#include "modes/bounds/turning.h"

#include <numbers>

#include "roots/function.h"

namespace qnmasym::inline modes {
namespace {

constexpr Complex ray(0.8, 0.6);
// A ladder of frequencies round 2^octave reaches far above that, to the law. All are in octaves.
constexpr int rung_count = 8, rung = 3, lowest_rung = -7;
constexpr int leap = 6;  // by which it climbs
constexpr int farthest_octave = 200;
constexpr double most_bent = 0.03;  // the top rungs must follow the law to this

Complex on_ray(int octave) { return ray * std::ldexp(1.0, octave); }

/// About 1 where the relation leaves the law. Its other coefficients show what shorter waves do.
double deviation(const Dispersion& relation, const Dispersion& law) {
  constexpr double huge_log = 50;
  const Complex miss = wrapped(relation.log_for_longest_wave - law.log_for_longest_wave);
  return std::max(std::expm1(std::min(std::abs(miss.real()), huge_log)) + std::abs(miss.imag()),
                  std::min(relation.distance_from(law), std::exp(huge_log)) / 2);
}

}  // namespace

TurningFrequencies::TurningFrequencies(LocalWaves& waves, const std::vector<Turning>& known) : waves_(waves) {
  for (const Turning& one : known) powers_[waves.layer_of(one.site)] = one.law.powers;
  if (!known.empty()) octave_ = std::ilogb(known[known.size() / 2].frequency) / leap * leap;
}

std::vector<double> TurningFrequencies::far_powers(const Site& site) {
  constexpr double far_octaves = 36, whole_to = 0.01;
  constexpr int blind_stride = 48;
  const int start = octave_.value_or(-std::ilogb(site.length));
  std::vector<double> powers;
  for (int octave = start; std::abs(octave - start) < farthest_octave;) {
    const std::vector<Dispersion> pair = waves_.ladder(site, on_ray(octave), 1 << rung, 2);
    if (!pair[0].is_known() || !pair[1].is_known()) break;
    const std::vector<double> lower = pair[0].envelope();
    powers = pair[1].envelope();
    for (size_t m = 0; m < powers.size(); ++m)
      powers[m] = (powers[m] - lower[m]) / (rung * std::numbers::ln2);
    const double short_by = far_octaves - pair[1].log_size() / std::numbers::ln2,
                 growth = std::max(powers.back(), powers[0] / static_cast<double>(powers.size()));
    if (growth > whole_to && short_by < 0 && std::abs(powers[0] - std::round(powers[0])) < whole_to) break;
    octave += growth > whole_to
                  ? static_cast<int>(std::clamp<double>(short_by / growth + leap, leap, blind_stride))
                  : blind_stride;
  }
  return powers;
}

std::optional<Turning> TurningFrequencies::descend(const Site& site, const std::vector<double>& powers,
                                                   double ceiling) {
  constexpr int flat_lead = 48;  // a law without powers looks the same under the turning frequency
  constexpr double least_deviation = 1e-9, noise = 1e-4;
  const bool is_flat = powers[0] < 0.5;
  const int start =
      octave_.value_or(-std::ilogb(site.length) / leap * leap + (is_flat ? flat_lead : 0)) + lowest_rung;
  int foot = start;
  std::vector<Dispersion> rungs;
  PowerLaw law;
  const auto deviation_of = [&](int j) { return deviation(rungs[j], law.at(on_ray(foot + rung * j))); };
  for (;; foot += leap) {
    if (foot - start > farthest_octave) return std::nullopt;
    rungs = waves_.ladder(site, on_ray(foot), 1 << rung, rung_count);
    if (!rungs.back().is_known() || !rungs[rung_count - 2].is_known()) return Turning{site};
    law = {rungs.back(), on_ray(foot + rung * (rung_count - 1)), powers};
    if (deviation_of(rung_count - 2) < (is_flat ? noise / 8 : most_bent)) break;
    if (std::ldexp(1.0, foot) > ceiling) return Turning{site, HUGE_VAL};
  }
  std::vector<double> deviations{least_deviation};  // from the top rung down
  const int top = foot + rung * (rung_count - 1);
  for (int j = rung_count - 2; start - foot < farthest_octave && deviations.back() <= 1; --j) {
    if (j < 0) {
      rungs = waves_.ladder(site, on_ray(foot -= rung * rung_count), 1 << rung, rung_count);
      j = rung_count - 1;
    }
    if (!rungs[j].is_known()) break;
    deviations.push_back(std::max(deviation_of(j), least_deviation));
  }
  // Where the waves do not shorten as the frequency grows, even a weak pole matters, as a critical layer
  // does.
  const double largest = std::ranges::max(deviations), level = is_flat && largest < 1 ? largest / 2 : 1;
  const auto past = std::ranges::find_if(deviations, [&](double one) { return one > level; });
  if (past == deviations.end() || largest < noise) return Turning{site, 0, law};
  const double octave = top - rung * (static_cast<double>(past - deviations.begin()) -
                                      std::log(*past / level) / std::log(*past / past[-1]));
  octave_ = static_cast<int>(std::lround(octave / leap)) * leap;
  return Turning{site, std::exp2(octave), law};
}

Turning TurningFrequencies::operator()(const Site& site, double floor, double ceiling) {
  Turning first = by_one_combination(site, ceiling);
  if (!waves_.needs_combination(site) || first.frequency <= floor) return first;
  Turning second = by_one_combination(site.otherwise(), ceiling);
  return second.frequency > 0 && second.frequency < first.frequency ? second : first;
}

Turning TurningFrequencies::by_one_combination(const Site& site, double ceiling) {
  std::vector<double>& powers = powers_[waves_.layer_of(site)];
  if (powers.empty()) powers = far_powers(site);
  if (powers.empty()) return {site};
  if (const std::optional<Turning> found = descend(site, powers, ceiling)) return *found;
  // The highest power may have vanished where they were taken.
  if (std::vector<double> own = far_powers(site); !own.empty() && own[0] > powers[0]) powers = std::move(own);
  return descend(site, powers, ceiling).value_or(Turning{site});
}

}  // namespace qnmasym::inline modes
