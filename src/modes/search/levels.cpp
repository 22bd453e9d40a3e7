#include "modes/search/levels.h"

#include <map>

namespace qnmasym::inline modes {
namespace {

constexpr long sign_bits = 12, unmeasured_bits = 4;
constexpr double samples_per_level = 3.5;  // 1.75 times what the sampling theorem asks of a sine
constexpr int stencil = 8, subdivisions = 64;
constexpr int few_levels = 6;           // which the finder locates as cheaply as halving would part them
constexpr double split_share = 0.4871;  // round numbers are often levels

class RealAxis {
 public:
  RealAxis(const AnalyticFunction& function, const std::vector<KnownFactor>& factors)
      : function_(function), factors_(factors) {}

  /// Returns false if the function is not real at one of them.
  bool add(const std::vector<double>& points);
  /// Between two points that were added.
  int sign_changes(double low, double high) const;
  /// The points at which the interpolant of evenly spaced values shows a sign that those on both sides lack.
  std::vector<double> between_pairs(const std::vector<double>& points) const;

 private:
  struct Sample {
    double log_size;
    bool is_positive;
  };
  const AnalyticFunction& function_;
  const std::vector<KnownFactor>& factors_;
  std::map<double, Sample> samples_;
  std::optional<double> phase_;
  long loss_ = 0;
};

bool RealAxis::add(const std::vector<double>& points) {
  constexpr double real_to = 0.01;
  std::vector<Probe> probes;
  probes.reserve(points.size());
  for (const double x : points) probes.push_back({x, x, sign_bits});
  // The first few points measure the loss. Noise at another would spoil the phase, or the number of changes.
  std::vector<Value> values;
  if (phase_) {
    for (Probe& probe : probes) probe.bits += loss_ + unmeasured_bits;
    values = function_.evaluate(probes);
  }
  if (!phase_ || std::ranges::any_of(values, [](const Value& value) { return value.failure != nullptr; })) {
    values.clear();
    for (Probe& probe : probes) probe.bits = sign_bits;
    for (const Measurement& value : measure(function_, probes, std::vector(probes.size(), loss_))) {
      values.push_back(value);
      if (!phase_) loss_ = std::max(loss_, value.loss);
    }
  }
  for (size_t k = 0; k < points.size(); ++k) {
    if (values[k].failure != nullptr) return false;
    Complex log = quick_log(values[k].value);
    for (const KnownFactor& factor : factors_)
      log -= static_cast<double>(factor.order) * std::log(points[k] - factor.at.to_complex());
    if (!phase_) phase_ = log.imag();
    if (!(std::abs(std::sin(log.imag() - *phase_)) < real_to)) return false;
    samples_[points[k]] = {log.real(), std::cos(log.imag() - *phase_) > 0};
  }
  return true;
}

int RealAxis::sign_changes(double low, double high) const {
  int changes = 0;
  for (auto one = samples_.find(low); one->first < high; ++one)
    changes += one->second.is_positive != std::next(one)->second.is_positive ? 1 : 0;
  return changes;
}

std::vector<double> RealAxis::between_pairs(const std::vector<double>& points) const {
  std::vector<double> found;
  const auto count = static_cast<int>(points.size());
  for (int k = 0; k + 1 < count; ++k) {
    const int first = std::clamp(k + 1 - stencil / 2, 0, count - stencil);
    // Lagrange's formula, without the factor that has one sign between two nodes.
    std::array<double, stencil> weights{};
    double binomial = 1;
    for (int j = 0; j < stencil; binomial *= (j + 1.0 - stencil) / (j + 1), ++j) {
      const Sample& sample = samples_.at(points[first + j]);
      weights[j] = binomial * std::exp(sample.log_size - samples_.at(points[k]).log_size) *
                   (sample.is_positive ? 1 : -1);
    }
    std::array<double, subdivisions + 1> values{};
    for (int i = 0; i <= subdivisions; ++i) {
      const double t = k - first + (i + 0.5) / (subdivisions + 1);
      double above = 0, below = 0;
      binomial = 1;
      for (int j = 0; j < stencil; binomial *= (j + 1.0 - stencil) / (j + 1), ++j) {
        above += weights[j] / (t - j);
        below += binomial / (t - j);
      }
      values[i] = above / below;
    }
    for (int i = 1; i < subdivisions; ++i) {
      const double bend = values[i - 1] - 2 * values[i] + values[i + 1];
      const bool is_extreme = (values[i] - values[i - 1]) * (values[i + 1] - values[i]) <= 0;
      // A minimum is wanted unless a neighbouring node is negative already, and a maximum likewise.
      if (is_extreme && samples_.at(points[k]).is_positive == (bend > 0) &&
          samples_.at(points[k + 1]).is_positive == (bend > 0))
        found.push_back(std::lerp(points[k], points[k + 1], (i + 0.5) / (subdivisions + 1)));
    }
  }
  return found;
}

}  // namespace

std::vector<Rectangle> parts_beside_levels(const AnalyticFunction& function, ZeroFinder& finder,
                                           const Rectangle& strip) {
  const int all = finder.count(strip);
  const auto is_in_the_strip = [&](Complex point) { return contains(strip, point); };
  if (all <= few_levels || std::ranges::any_of(finder.domain().singular_points(), is_in_the_strip))
    return {strip};
  RealAxis axis(function, finder.factors());
  std::vector<double> points(static_cast<size_t>(samples_per_level * all) + 1);
  for (size_t k = 0; k < points.size(); ++k)
    points[k] = std::lerp(strip.re_min, strip.re_max,
                          static_cast<double>(k) / static_cast<double>(points.size() - 1));
  if (!axis.add({points[0], points[points.size() / 2], points.end()[-2], points.back()}) || !axis.add(points))
    return {strip};
  if (axis.sign_changes(strip.re_min, strip.re_max) < all && !axis.add(axis.between_pairs(points)))
    return {strip};
  std::vector<Rectangle> parts;
  for (std::vector<std::pair<Rectangle, int>> open{{strip, all}}; !open.empty();) {
    const auto [box, count] = open.back();
    open.pop_back();
    const int changes = axis.sign_changes(box.re_min, box.re_max);
    if (changes == count) continue;
    const double middle = std::lerp(box.re_min, box.re_max, split_share);
    // Where most levels are double, halving would part none.
    if (count <= few_levels || 2 * changes < count || !axis.add({middle})) {
      parts.push_back(box);
      continue;
    }
    const Rectangle left{box.re_min, middle, box.im_min, box.im_max};
    const int in_left = finder.count(left);
    open.insert(open.end(),
                {{left, in_left}, {{middle, box.re_max, box.im_min, box.im_max}, count - in_left}});
  }
  return parts;
}

}  // namespace qnmasym::inline modes
