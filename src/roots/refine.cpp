#include "roots/refine.h"

#include <fmt/format.h>

#include <map>

#include "numeric/numbers.h"
#include "roots/neighbourhood.h"
#include "support/errors.h"
#include "support/parallel.h"

namespace qnmasym::inline roots {
namespace {

constexpr Wide safety = 16;       // the stated error is this many times the largest step that is accepted
constexpr double crowding = 512;  // in errors: a nearer factor is in the way
constexpr double cluster_errors = 24;  // nearer zeros are one cluster; noise splits a multiple one by about 1
constexpr long higher_bits = 8;        // by which a confirmation exceeds the precision before it
constexpr long guard_bits = 6;
constexpr Wide surprise = 64;        // a step this many times the expected one shows noise
constexpr Wide same_slope = 0x1p-8;  // relative, in two rounds, which noise does not give
constexpr Wide like_slope = 0.25;    // the same, for a step that confirms
constexpr int most_surprises = 4, most_rounds = 40;

/// As a quotient, since a determinant's own size may lie outside the range of a Wide.
Wide relative_change(const Big& before, const Big& now) {
  return now.is_zero() ? wide::infinity : ((now - before) / now).size();
}

/// Newton's iteration for one simple zero.
class Iteration {
 public:
  Iteration(const Neighbourhood& near, const Zero& zero)
      : near_(near),
        z_(zero.place.z),
        error_(std::min(zero.error, rough_share * near.room())),
        loss_(zero.loss),
        bits_(zero.bits) {
    is_open = near.factor_distance() > crowding * zero.error;
  }

  /// Those of the next round.
  long next_bits() const {
    const long bits = bits_between(unit(), std::max(goal(), aimed_error())) + loss_ + guard_bits;
    return aimed_error() <= goal() ? std::max(bits, bits_ + higher_bits) : bits;
  }

  void add_probes(std::vector<Probe>& probes) {
    constexpr Wide least_baseline = 1024;  // in goals
    const Wide room = near_.room();
    confirming_ = aimed_error() <= goal();
    bits_ = next_bits();
    expected_ = std::max(aimed_error(), wide::ldexp(unit(), static_cast<int>(loss_ - bits_)));
    variant_ = variant_ == Variant::first ? Variant::independent : Variant::first;
    baseline_ = Big(aside) * from_size(std::max(error_, std::min(least_baseline * goal(), room / 64)));
    probes.push_back({z_.to_ball(), near_.from(), bits_, variant_});
    // A step that only confirms needs few digits of the slope, and the last one has them.
    slope_serves_ = slope_serves_ && error_ <= goal();
    if (!slope_serves_) probes.push_back({(z_ + baseline_).to_ball(), near_.from(), bits_, variant_});
    if (needs_second_slope()) probes.push_back({(z_ - baseline_).to_ball(), near_.from(), bits_, variant_});
  }

  /// With the values of those probes.
  void advance(const Value* values) {
    const bool known = std::exchange(slope_serves_, false);
    const Value &here = values[0], &beside = values[known ? 0 : 1];
    const Value* opposite = needs_second_slope() ? &values[2] : nullptr;
    is_open = ++rounds_ < most_rounds;
    Wide size = wide::infinity;
    Big step, slope;
    if (here.failure == nullptr && beside.failure == nullptr) {
      const Big value = near_.deflated(here.value, z_);
      slope = known ? slope_ : (near_.deflated(beside.value, z_ + baseline_) - value) / baseline_;
      if (opposite != nullptr && opposite->failure == nullptr)
        slope_ = (value - near_.deflated(opposite->value, z_ - baseline_)) / baseline_;
      step = value / slope;
      if (step.to_ball().is_finite()) size = step.size();
    }
    // Noise in one value can feign a steep slope, and with it a small step.
    if (confirming_ && size <= goal() && relative_change(slope_, slope) < like_slope) {
      z_ = z_ - step;
      const Wide noise = wide::ldexp(unit(), static_cast<int>(loss_ + guard_bits - bits_));
      result = {z_.to_ball(),
                near_.from(),
                near_.target(z_),
                1,
                near_.room(),
                loss_,
                safety * std::max(size, noise)};
      is_open = false;
    } else if (size <= surprise * error_) {
      slope_serves_ = !known && opposite == nullptr && relative_change(slope_, slope) < same_slope;
      slope_ = slope;
      // If this was to be the last step, the one before was noisier than it seemed.
      if (size > 4 * error_) loss_ += bits_between(size, error_);
      z_ = z_ - step;
      error_ = std::min(
          size, expected_ * std::max(Wide(1), size / error_) + size * baseline_.size() / near_.room());
    } else {
      loss_ += (2 * higher_bits) << surprises_;
      is_open = is_open && ++surprises_ < most_surprises;
      if (size > near_.room() / surprise) return;
      z_ = z_ - step;
      error_ = size;
    }
  }

  long bits() const { return bits_; }
  long loss() const { return loss_; }

  bool is_open;
  std::optional<ConfirmedZero> result;

 private:
  Wide goal() const { return near_.target(z_) / safety; }
  Wide unit() const { return std::max<Wide>(near_.room(), z_.size()); }
  /// What the next step can reach. If that is short of the goal, no more than lets the step after reach it.
  Wide aimed_error() const {
    constexpr Wide curvature = 4, margin = 8;  // per room
    const Wide reachable = curvature * error_ * error_ / near_.room();
    return reachable <= goal() ? reachable
                               : std::max(reachable, wide::sqrt(goal() * near_.room() / curvature) / margin);
  }
  bool needs_second_slope() const { return confirming_ && rounds_ == 0; }

  const Neighbourhood& near_;
  Big z_, baseline_, slope_;
  Wide error_, expected_ = 0;  // of z_, and of the next one
  long loss_, bits_;
  Variant variant_ = Variant::first;
  bool confirming_ = false, slope_serves_ = false;
  int rounds_ = 0, surprises_ = 0;
};

void iterate(const AnalyticFunction& function, std::vector<std::optional<Iteration>>& iterations) {
  while (true) {
    // The others wait for those in the cheapest arithmetic, and then share their batches with them.
    std::map<long, std::vector<Iteration*>> by_precision;
    for (auto& one : iterations) {
      if (one && one->is_open)
        by_precision[std::min(Effort{one->next_bits()}.precision(), Effort::fixed_bits + 1)].push_back(&*one);
    }
    if (by_precision.empty()) return;
    const std::vector<Iteration*>& due = by_precision.begin()->second;
    std::vector<Probe> probes;
    std::vector<size_t> firsts;
    for (Iteration* one : due) {
      firsts.push_back(probes.size());
      one->add_probes(probes);
    }
    const std::vector<Value> values = function.evaluate(probes);
    parallel_for(static_cast<int>(due.size()), function.threads(), [&, bits = Precision::bits()](int k) {
      const Precision precision(bits);
      due[k]->advance(&values[firsts[k]]);
    });
  }
}

/// Noise can lead an iteration to another zero, and this one would then be lost.
bool stems_from(const ConfirmedZero& zero, const Cluster& cluster, const Neighbourhood& near) {
  return std::ranges::any_of(cluster, [&](const Zero& rough) {
    return std::abs(zero.z.to_complex() - rough.place.z) <=
           zero.error + std::max(rough_share * near.room(), cluster_errors * rough.error);
  });
}

Refined resolved(const Neighbourhood& near, const Cluster& cluster) {
  Complex mean;
  for (const Zero& zero : cluster) mean += zero.place.z / static_cast<double>(cluster.size());
  double radius = 0;
  for (const Zero& zero : cluster)
    radius = std::max(radius, 3 * std::abs(zero.place.z - mean) + 4 * zero.error);
  try {
    std::vector<ConfirmedZero> zeros =
        resolve(near, mean, radius, static_cast<int>(cluster.size()), cluster[0].loss);
    for (const ConfirmedZero& zero : zeros) {
      if (!stems_from(zero, cluster, near)) throw ComputeError("its estimates lead to another");
    }
    return {std::move(zeros), ""};
  } catch (const ComputeError& error) {
    return {{}, fmt::format("the zero near {} could not be refined: {}", short_text(mean), error.what())};
  }
}

}  // namespace

std::vector<Cluster> clustered(const std::vector<Zero>& zeros, const Domain& domain) {
  const auto close = [&](int j, int k) {
    const Zero &a = zeros[j], &b = zeros[k];
    return std::abs(a.place.z - b.place.z) < cluster_errors * (a.error + b.error) &&
           domain.joins(a.place.from, b.place.from);
  };
  std::vector<Cluster> clusters;
  for (const std::vector<int>& group : linked_groups(static_cast<int>(zeros.size()), close)) {
    Cluster& cluster = clusters.emplace_back();
    for (const int index : group) cluster.push_back(zeros[index]);
  }
  return clusters;
}

long bits_for(int digits) { return std::lround((digits + 1) * std::log2(10.0)) + guard_bits; }

Wide tolerance_for(int digits) {
  constexpr int least_digits = 6;  // fewer would not tell neighbouring zeros apart
  return wide::pow(Wide(10), -std::max(digits, least_digits) - 1);
}

Cluster ConfirmedZero::cluster() const {
  const Complex rough = z.to_complex();
  const double bound = static_cast<double>(error) + std::abs(rough) * 0x1p-52;
  return Cluster(multiplicity, Zero{{rough, from}, bound, room, loss, Effort::double_bits});
}

std::vector<Refined> refine(const Surroundings& around, const std::vector<Cluster>& clusters, int digits) {
  constexpr long spare_bits = 256;  // for a zero far nearer to a factor, or to 0, than its room
  const Precision precision(2 * bits_for(digits) + spare_bits);
  std::vector<std::optional<Neighbourhood>> places(clusters.size());
  std::vector<std::optional<Iteration>> iterations(clusters.size());
  parallel_for(static_cast<int>(clusters.size()), around.function.threads(), [&](int k) {
    const Neighbourhood& near = places[k].emplace(around, clusters[k], digits);
    if (clusters[k].size() == 1) iterations[k].emplace(near, clusters[k][0]);
  });
  iterate(around.function, iterations);
  std::vector<Refined> results;
  for (size_t k = 0; k < clusters.size(); ++k) {
    const bool settled =
        iterations[k] && iterations[k]->result && stems_from(*iterations[k]->result, clusters[k], *places[k]);
    results.push_back(settled ? Refined{{*iterations[k]->result}, ""} : resolved(*places[k], clusters[k]));
    if (!around.trace) continue;
    const std::string how = settled ? fmt::format("confirmed at {} bits, of which {} are lost",
                                                  iterations[k]->bits(), iterations[k]->loss())
                                    : fmt::format("resolved on circles into {}", results[k].zeros.size());
    around.trace(fmt::format("zero {}: {}", short_text(clusters[k][0].place.z),
                             results[k].failure.empty() ? how : "rejected: " + results[k].failure));
  }
  return results;
}

}  // namespace qnmasym::inline roots
