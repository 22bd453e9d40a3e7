#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "ode/batch.h"
#include "support/parallel.h"

namespace qnmasym::inline modes {

/// The probe that a lane takes. The last one fills the spare lanes.
inline int probe_in_lane(std::span<const int> indices, size_t l) {
  return indices[std::min(l, indices.size() - 1)];
}

/// Groups of indices that fill the lanes of one number type, the costliest first. They depend on the probes
/// alone, so no result depends on the threads.
std::vector<std::vector<int>> lane_groups(std::span<const Probe> probes);

/// Calls job(batch, indices) for each of those groups, on several threads. The batch has the frequency as its
/// only argument. Its lanes repeat probes if there are too few.
template <class Job>
void in_batches(std::span<const Probe> probes, int threads, const Job& job) {
  const std::vector<std::vector<int>> groups = lane_groups(probes);
  parallel_for(static_cast<int>(groups.size()), threads, [&](int group) {
    const std::span<const int> indices = groups[group];
    Effort effort{0};
    for (const int index : indices) effort.bits = std::max(effort.bits, probes[index].bits);
    with_number_type(effort, [&]<class T>(std::type_identity<T>) {
      Batch<T> batch{effort, std::vector<T>(1)};
      for (int l = 0; l < T::width; ++l) {
        const Probe& probe = probes[probe_in_lane(indices, l)];
        batch.arguments[0].set(l, probe.z);
        batch.from[l] = probe.from;
        batch.variants[l] = probe.variant;
      }
      job(batch, indices);
    });
  });
}

/// The values that function(batch) gives for each lane, in the order of the probes.
template <class Function>
std::vector<Value> values_in_batches(std::span<const Probe> probes, int threads, const Function& function) {
  std::vector<Value> values(probes.size());
  in_batches(probes, threads, [&](auto& batch, std::span<const int> indices) {
    auto found = function(batch);
    for (size_t l = 0; l < indices.size(); ++l) values[indices[l]] = std::move(found[l]);
  });
  return values;
}

/// Any way to evaluate probes, as a function that can be measured.
class FunctionOfProbes : public AnalyticFunction {
 public:
  using Evaluate = std::function<std::vector<Value>(std::span<const Probe>)>;
  explicit FunctionOfProbes(Evaluate evaluate) : evaluate_(std::move(evaluate)) {}
  std::vector<Value> evaluate(std::span<const Probe> probes) const override { return evaluate_(probes); }

 private:
  Evaluate evaluate_;
};

}  // namespace qnmasym::inline modes
