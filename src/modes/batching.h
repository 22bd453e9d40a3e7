#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "ode/batch.h"
#include "support/parallel.h"

namespace qnmasym::inline modes {

/// Which of `count` probes a lane takes. Sums of doubles are faster if the second half of the lanes repeats
/// the first.
template <class T>
size_t probe_in_lane(size_t l, size_t count) {
  constexpr size_t half = lane_count / 2;
  return std::min(T::limb_count > 1 && count <= half ? l % half : l, count - 1);
}

/// Calls job(batch, indices) for groups of probes that fill the lanes of one number type, on several threads.
/// The batch has the frequency as its only argument. Its lanes repeat probes if there are too
/// few. The groups depend on the probes alone, so no result depends on the threads.
template <class Job>
void in_batches(std::span<const Probe> probes, int threads, const Job& job) {
  // Like frequencies take like steps, and the costliest go first.
  std::vector<std::tuple<long, double, int>> keys;
  keys.reserve(probes.size());
  for (const Probe& probe : probes)
    keys.emplace_back(-Effort{probe.bits}.precision(), -std::norm(probe.from), keys.size());
  std::ranges::sort(keys);
  std::vector<int> order;
  std::vector<size_t> starts;
  for (size_t k = 0, width = 0; k < keys.size(); ++k) {
    order.push_back(std::get<2>(keys[k]));
    if (k > 0 && k - starts.back() < width && std::get<0>(keys[k]) == std::get<0>(keys[k - 1])) continue;
    starts.push_back(k);
    width = with_number_type(Effort{probes[order[k]].bits},
                             []<class T>(std::type_identity<T>) { return T::width; });
  }
  starts.push_back(keys.size());
  parallel_for(static_cast<int>(starts.size()) - 1, threads, [&](int group) {
    const std::span<const int> indices(order.data() + starts[group], order.data() + starts[group + 1]);
    Effort effort{0};
    for (const int index : indices) effort.bits = std::max(effort.bits, probes[index].bits);
    with_number_type(effort, [&]<class T>(std::type_identity<T>) {
      Batch<T> batch{effort, std::vector<T>(1)};
      for (int l = 0; l < T::width; ++l) {
        const Probe& probe = probes[indices[probe_in_lane<T>(l, indices.size())]];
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
