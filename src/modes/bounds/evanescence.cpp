#include "modes/bounds/evanescence.h"

#include <numbers>

#include "modes/bounds/reach.h"
#include "system/dependence.h"

namespace qnmasym::inline modes {
namespace {

constexpr double right_angle = std::numbers::pi / 2;
constexpr double propagating_angle = 0.95 * right_angle;
// How far the waves may turn from the law's angle towards a right one. In a Schroedinger equation the strict
// share takes in the modulus of every V that is not positive, and the loose one every negative real part.
constexpr double strict_share = 2.0 / 9, loose_share = 2.0 / 3;
constexpr double farther = 0x1p20;  // than the profile, towards a boundary

/// Calls visit(growing, falling) for each two rates that the boundaries tell apart.
template <class Visit>
void for_each_pair(const Dispersion& relation, int growing, const Visit& visit) {
  std::vector<Complex> rates = relation.rates();
  std::ranges::sort(rates, {}, [](Complex rate) { return -rate.real(); });
  for (int i = 0; i < growing; ++i) {
    for (size_t j = growing; j < rates.size(); ++j) visit(rates[i], rates[j]);
  }
}

/// The largest angle with the real axis of a difference of rates that grows with the frequency.
double law_angle(const PowerLaw& law, Complex direction, int growing) {
  constexpr double far = 0x1p100, large = 0x1p30, apart = 0.1;
  double angle = 0;
  for_each_pair(law.at(direction * (far * std::abs(law.frequency))), growing, [&](Complex a, Complex b) {
    if (std::abs(a - b) > std::max(large, apart * std::abs(a)))
      angle = std::max(angle, std::abs(std::arg(a - b)));
  });
  return angle;
}

/// Tests the sites of walls at frequencies that double.
class WallTest {
 public:
  WallTest(const NumericProblem& problem, LocalWaves& waves, Complex direction, double least)
      : layout_(problem.layout),
        waves_(waves),
        growing_(growing_count(problem)),
        first_(2 * least * direction) {
    for (const Turning& one : layout_.profile)
      angle_ = std::max(angle_, law_angle(one.law, direction, growing_));
  }

  double factor() const { return std::ldexp(1.0, doublings_); }

  /// In the logarithm of the distance, the rates at a singular point are its exponents in any gauge. That is
  /// Langer's correction, and Hardy's inequality. An ordinary boundary need not keep the solution small.
  Site prepared(Site site, const Anchor& anchor, bool may_be_free) const {
    const double offset = site.r - anchor.origin;
    if (may_be_free) site.length = std::max(site.length, layout_.length);
    if (!may_be_free && anchor.least_length == 0) site.bend = site.length / offset;
    return site;
  }

  /// A wave may turn by a radian in the site's length, as it does under no turning frequency.
  bool passes(const Site& site, double share) {
    return shows_evanescence(site, share) ||
           (waves_.needs_combination(site) && shows_evanescence(site.otherwise(), share));
  }

  bool shows_evanescence(const Site& site, double share) {
    const Dispersion relation = waves_.at(site, first_ * factor());
    if (!relation.is_known()) return true;
    const bool is_blurred = waves_.mixes_fields(site);
    const double slope = std::tan(angle_ + (is_blurred ? loose_share : share) * (right_angle - angle_)),
                 allowance = is_blurred ? 0.5 + waves_.size() / 4.0 : 1;
    bool is_evanescent = true;
    for_each_pair(relation, growing_, [&](Complex a, Complex b) {
      is_evanescent = is_evanescent && std::abs((a - b).imag()) <= slope * (a - b).real() + allowance;
    });
    return is_evanescent;
  }

  /// The sites run inwards from a boundary. A wall that stays complex all the way there, as I r^2 does, is
  /// held to its real part. One down which waves escape, as -r^2, confines nothing and is left out.
  void pass_wall(const std::vector<Site>& sites) {
    if (sites.empty()) return;
    const bool is_open = !passes(sites[0], loose_share);
    size_t complex_end = 0;
    while (complex_end < sites.size() && !passes(sites[complex_end], strict_share)) ++complex_end;
    for (size_t k = is_open ? complex_end : 0; k < sites.size(); ++k) {
      while (doublings_ < most_doublings && !passes(sites[k], k < complex_end ? loose_share : strict_share))
        ++doublings_;
    }
  }

 private:
  static constexpr int most_doublings = 200;
  const Layout& layout_;
  LocalWaves& waves_;
  int growing_;
  Complex first_;
  double angle_ = 0;
  int doublings_ = 0;
};

}  // namespace

int growing_count(const NumericProblem& problem) {
  return problem.selections[problem.symbolic->sides[0].lower ? 0 : 1].kept_count();
}

bool is_ordinary(const BoundaryAlgebra& side) {
  return !side.coordinate.far &&
         regular_value(side.local.matrix, side.boundary.point.position.value_or(0), side.local).has_value();
}

std::optional<double> propagating_radius(const NumericProblem& problem, Complex direction) {
  for (const Turning& one : problem.layout.profile) {
    if (law_angle(one.law, direction, growing_count(problem)) > propagating_angle) return one.site.r;
  }
  return std::nullopt;
}

double evanescent_frequency(const NumericProblem& problem, LocalWaves& waves, Complex direction,
                            double least) {
  constexpr double resolved_offset = 0x1p-44;  // of a boundary's position
  constexpr double longest_phase = 40;         // the logarithm of the largest rate that is followed
  constexpr int most_extensions = 4;
  const Layout& layout = problem.layout;
  WallTest test(problem, waves, direction, least);
  TurningFrequencies turning(waves);
  const auto walk = [&](const Anchor& anchor, bool inwards) {
    const bool may_be_free = anchor.least_length == 0 &&
                             anchor.side->boundary.condition != Condition::vanishing &&
                             is_ordinary(*anchor.side);
    const auto at = [&](double offset) {
      return test.prepared(site_at(layout.anchors, anchor, offset), anchor, may_be_free);
    };
    const double start = inwards ? anchor.first : anchor.last, middle = std::sqrt(anchor.first * anchor.last),
                 stride = inwards ? 1 / farther : farther, step = inwards ? site_ratio : 1 / site_ratio;
    double end = start;
    // A Coulomb core looks like a wall down which waves escape, until the centrifugal term takes over.
    for (int k = 0; k < (inwards ? most_extensions : 1) && (k == 0 || !test.passes(at(end), loose_share));
         ++k)
      end = std::max(end * stride, resolved_offset * std::abs(anchor.origin));
    const auto is_followed = [&](double offset) {
      const Dispersion relation = waves.at(at(offset), direction * least);
      return relation.is_known() && relation.log_size() < longest_phase;
    };
    const auto is_outside = [&](double offset) { return inwards ? offset < start : offset > start; };
    while (is_outside(end) && !is_followed(end)) end *= step * step;
    std::vector<Site> sites;
    if (layout.confined ||
        turning(site_at(layout.anchors, anchor, end), frame_margin * layout.reach, layout.reach).frequency >
            frame_margin * layout.reach) {
      for (double offset = end; is_outside(offset); offset *= step) {
        if (!is_beside_a_pole(site_at(layout.anchors, anchor, offset), waves)) sites.push_back(at(offset));
      }
    }
    // The profile's own sites, to the middle of an anchor that has two walls.
    std::vector<double> offsets;
    for (const Turning& one : layout.profile) {
      const double offset = (one.site.r - anchor.origin) * anchor.direction;
      const bool is_shared = anchor.least_length == 0 && std::isinf(anchor.interval);
      if (one.frequency > layout.reach && offset > 0 && offset < 0.51 * anchor.interval &&
          (!is_shared || (offset < middle) == inwards))
        offsets.push_back(offset);
    }
    std::ranges::sort(offsets, {}, [&](double offset) { return inwards ? offset : -offset; });
    for (const double offset : offsets) sites.push_back(at(offset));
    test.pass_wall(sites);
  };
  for (const Anchor& anchor : layout.anchors) {
    if (anchor.least_length == 0) walk(anchor, true);
    if (std::isinf(anchor.interval)) walk(anchor, false);
  }
  return least * test.factor();
}

}  // namespace qnmasym::inline modes
