#pragma once

#include <map>
#include <optional>
#include <vector>

#include "modes/bounds/local_waves.h"

namespace qnmasym::inline modes {

/// A frame reaches this many times as far as the turning frequencies.
constexpr double frame_margin = 3;

/// Above its turning frequency, the dispersion relation at a site stays close to its law at large
/// frequencies. For a Schroedinger equation that is where omega^2 passes V + 1/length^2.
struct Turning {
  Site site;
  double frequency = 0;  // 0 if the relation never leaves the law, or is not known
  PowerLaw law{};
};

class TurningFrequencies {
 public:
  /// The laws of those that are `known` spare some work.
  explicit TurningFrequencies(LocalWaves& waves, const std::vector<Turning>& known = {});

  /// One under the `floor` may be too high. One far above the `ceiling` is infinite.
  Turning operator()(const Site& site, double floor = 0, double ceiling = HUGE_VAL);
  LocalWaves& waves() const { return waves_; }

 private:
  Turning by_one_combination(const Site& site, double ceiling);
  /// Those of the law, from frequencies at which the shortest wave fits 2^36 times into the length.
  std::vector<double> far_powers(const Site& site);
  /// Climbs until the relation follows the powers, and descends until it leaves that law. None if it never
  /// does follow them.
  std::optional<Turning> descend(const Site& site, const std::vector<double>& powers, double ceiling);

  LocalWaves& waves_;
  std::map<size_t, std::vector<double>> powers_;  // by layer
  std::optional<int> octave_;                     // of the last turning frequency
};

}  // namespace qnmasym::inline modes
