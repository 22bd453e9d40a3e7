#include "continuation/features/step_bound.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "continuation/features/features.h"

namespace qnmasym::inline continuation {
namespace {

// As parts of a leg: the steps across a pole, across a branch point or a kink, and to or from any at its end.
constexpr double pole_step = 0x1p-40, crossing_step = 0x1p-16, end_step = 0x1p-10;
constexpr double point_like = 0x1p-100;  // a feature that is narrower counts as a singularity
constexpr double degree_steps = 8;       // a polynomial of degree n turns fewer than n times

/// The strains on the stretches of a line of parameter values.
class Line {
 public:
  using Values = std::function<std::vector<Ball>(const Rational& t)>;

  /// The frequency is that of the stride's zero.
  Line(const ProblemFamily& family, const System& system, const ParameterFeatures& features, Values values,
       const Stride& stride)
      : family_(family), system_(system), features_(features), values_(std::move(values)), stride_(stride) {}

  std::vector<Wide> strains(const Rational& from, double length, std::optional<size_t> only = {}) const {
    // An expanded polynomial cancels to a power of the length.
    const long lost = length > 0 ? std::max(4, 4 - std::ilogb(length)) : 4;
    const Precision precision(std::min(4096L, 128 + lost * std::max(features_.degree(), 2)));
    const Rational to = from + Rational::from_double(length);
    const std::vector<Ball> first = values_(from), last = length > 0 ? values_(to) : first;
    const auto frequency = [&](const Rational& t) {
      return (Ball(stride_.zero) + Ball(stride_.velocity) * Ball(t - stride_.from)).midpoint();
    };
    std::vector<Sweeping> moves{{system_.frequency, frequency(from), frequency(to)}};
    for (size_t i = 0; i < first.size(); ++i)
      moves.push_back({Symbol(family_.names()[i]), first[i].midpoint(), last[i].midpoint()});
    return features_.strains(moves, only);
  }

  /// Where a part that fails on a stretch is singular, if it fails on ever shorter ones within it.
  std::optional<Rational> singularity(size_t part, Rational from, double length) const {
    while (length > point_like) {
      length /= 2;
      const Rational middle = from + Rational::from_double(length);
      const Wide left = strains(from, length, part)[part], right = strains(middle, length, part)[part];
      if (std::max(left, right) <= 1) return {};
      if (right > left) from = middle;
    }
    return from;
  }

  /// Sets aside the parts that no shorter stretch round this place would satisfy.
  void excuse(const Rational& t, double length, std::vector<bool>& is_excused) const {
    const std::vector<Wide> there = strains(t - Rational::from_double(length / 2), length);
    for (size_t k = 0; k < there.size(); ++k) is_excused[k] = is_excused[k] || there[k] > 1;
  }

 private:
  const ProblemFamily& family_;
  const System& system_;
  const ParameterFeatures& features_;
  Values values_;
  const Stride& stride_;
};

Wide worst_of(const std::vector<Wide>& strains, const std::vector<bool>& is_excused) {
  Wide worst = 0;
  for (size_t k = 0; k < strains.size(); ++k) worst = is_excused[k] ? worst : std::max(worst, strains[k]);
  return worst;
}

double shortened(double length, Wide strain) {
  return length * static_cast<double>(std::clamp(Wide(0.8) / strain, Wide(0.25), Wide(0.7)));
}

double smooth_length(const ParameterFeatures& features, const Line& line, const Rational& from,
                     double length) {
  constexpr double generic_share = 0.381966;
  constexpr Wide hopeless = 0x1p20;
  using Kind = ParameterFeatures::Kind;
  std::vector<bool> is_excused(features.size());
  const bool is_near_an_end = from.to_double() <= end_step || from.to_double() >= 1 - end_step;
  std::vector<double> passes{pole_step, crossing_step};  // those that are still to be tried
  if (is_near_an_end) passes.push_back(end_step);
  for (bool is_first = true; length > point_like; is_first = false) {
    const std::vector<Wide> strains = line.strains(from, length);
    // What has no value at a point, as a divisor of a condition at a horizon, says nothing of the step.
    if (is_first && std::ranges::max(strains) > hopeless)
      line.excuse(from + Rational::from_double(generic_share * length), 0, is_excused);
    const Wide worst = worst_of(strains, is_excused);
    if (worst <= 1) break;
    const double pass = passes.empty() ? 0 : passes.back();
    if (length > pass) {
      length = std::max(shortened(length, worst), pass);
      continue;
    }
    passes.pop_back();
    if (pass == end_step) line.excuse(from.to_double() < 0.5 ? 0 : 1, 4 * point_like, is_excused);
    for (size_t k = 0; k < strains.size() && pass != end_step; ++k) {
      const bool may_pass =
          features.kind(k) == Kind::critical || (features.kind(k) == Kind::divisor && pass == pole_step);
      if (is_excused[k] || strains[k] <= 1 || !may_pass) continue;
      if (const auto place = line.singularity(k, from, length))
        line.excuse(*place, 4 * point_like, is_excused);
    }
  }
  return length;
}

}  // namespace

double smooth_length(const ProblemFamily& family, const Leg& leg, const Stride& stride) {
  double length = stride.length;
  family.with_formulas(leg.at(stride.from), [&](const System& system) {
    SymbolSet moving = 0;
    for (size_t i = 0; i < family.names().size(); ++i)
      moving |= leg.moves(i) ? Symbol(family.names()[i]).bit() : 0;
    const ParameterFeatures features(system, moving);
    length = std::min(length, degree_steps / std::max(features.degree(), 1));
    if (features.size() == 0) return;
    const Line line(
        family, system, features, [&](const Rational& t) { return leg.values_at(t); }, stride);
    length = smooth_length(features, line, stride.from, length);
  });
  return length;
}

double smooth_radius(const ProblemFamily& family, const ParameterPoint& point, size_t index, double most,
                     Complex frequency, const ParameterPoint& beside) {
  double share = 1;
  family.with_formulas(beside, [&](const System& system) {
    const ParameterFeatures features(system, Symbol(family.names()[index]).bit());
    if (features.size() == 0) return;
    const auto values = [&](const Rational& t) {
      std::vector<Ball> all;
      for (const ExactValue& value : point) all.push_back(value.ball());
      all[index] += Ball(t) * most;
      return all;
    };
    const Stride stride{0, 1, frequency, 0};
    const Line line(family, system, features, values, stride);
    std::vector<bool> is_excused(features.size());
    for (bool is_first = true; share > point_like; is_first = false) {
      const std::vector<Wide> strains = line.strains(Rational::from_double(-share / 2), share);
      if (is_first && worst_of(strains, is_excused) > 1) line.excuse(0, point_like, is_excused);
      if (worst_of(strains, is_excused) <= 1) break;
      share = shortened(share, worst_of(strains, is_excused));
    }
  });
  return share * most;
}

}  // namespace qnmasym::inline continuation
