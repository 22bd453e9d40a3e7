#include "response/driven_problem.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "modes/determinant/batching.h"
#include "support/errors.h"
#include "system/layers.h"

namespace qnmasym::inline response {
namespace {

bool is_before(const Point& a, const Point& b) { return compare(a, b, {}) < 0; }

/// Whether doubles may have lost a value to their range.
bool is_out_of_range(const Outcome& outcome, Wide floor) {
  constexpr Wide least = 1e-200;
  return std::ranges::any_of(outcome.values, [&](const Big& value) {
    return !value.to_ball().is_finite() || value.size() + floor < least;
  });
}

}  // namespace

DrivenProblem::DrivenProblem(const Medium& medium, std::array<double, 2> window)
    : medium_(medium), ends_{End(medium, true, window[0]), End(medium, false, window[1])} {
  std::vector<size_t> order;
  for (size_t k = 0; k < medium.readings.size(); ++k) {
    if (medium.rows[k]) order.push_back(k);
  }
  std::ranges::stable_sort(order, [&](size_t a, size_t b) {
    const Reading &first = medium.readings[a], &second = medium.readings[b];
    const int sign = compare(first.point, second.point, {});
    return sign != 0 ? sign < 0 : first.from_below && !second.from_below;
  });
  std::span<const size_t> readings = order;
  for (size_t k = 0; k < medium.legs.size(); ++k) {
    plan_leg(k, readings);
    const Point& end = medium.legs[k].high();
    if (k % 2 == 1 && is_before(ends_[0].edge(), end) && is_before(end, ends_[1].edge()))
      stages_.push_back({Stage::Kind::junction, k / 2});
  }
  for (const size_t reading : readings) stages_.push_back({Stage::Kind::reading, reading});
}

void DrivenProblem::plan_leg(size_t index, std::span<const size_t>& readings) {
  const Leg& leg = medium_.legs[index];
  Point from = std::max(leg.low(), ends_[0].edge(), is_before);
  const Point to = std::min(leg.high(), ends_[1].edge(), is_before);
  if (!is_before(from, to)) return;
  const auto run_to = [&](const Point& point) {
    if (!is_before(from, point)) return;
    stages_.push_back(
        {Stage::Kind::run, index, leg.u_of(from.position.value_or(0)), leg.u_of(point.position.value_or(0))});
    from = point;
  };
  for (; !readings.empty(); readings = readings.subspan(1)) {
    const Reading& reading = medium_.readings[readings[0]];
    if (reading.from_below ? is_before(to, reading.point) : !is_before(reading.point, to)) break;
    run_to(reading.point);
    stages_.push_back({Stage::Kind::reading, readings[0]});
  }
  run_to(to);
}

Outcome DrivenProblem::solve_alone(const Probe& probe, const Demands& demands) const {
  const Precision precision(Effort{probe.bits}.precision());
  Batch<Big> batch{{probe.bits}, {Big(probe.z)}, {probe.from}, {probe.variant}};
  try {
    medium_.free.complete(batch);
    return solve_lanes(batch, demands)[0];
  } catch (const ComputeError& error) {
    return {{}, {}, error.what()};
  }
}

std::vector<Outcome> DrivenProblem::solve(std::span<const Probe> probes, int threads, const Demands& demands,
                                          double& steps) const {
  // The stations of a tail suit the largest frequency of a batch.

  std::map<int, std::vector<size_t>> octaves;
  for (size_t k = 0; k < probes.size(); ++k)
    octaves[has_tail() ? std::ilogb(std::abs(probes[k].from)) : 0].push_back(k);
  std::vector<Outcome> outcomes(probes.size());
  std::vector<double> costs(probes.size());
  for (const auto& [octave, members] : octaves) {
    std::vector<Probe> alike;
    for (const size_t k : members) alike.push_back(probes[k]);
    in_batches(alike, threads, [&, &own = members]<class T>(Batch<T>& batch, std::span<const int> indices) {
      PerLane<T, Outcome> found;
      bool is_lost = false;
      try {
        medium_.free.complete(batch);
        found = solve_lanes(batch, demands);
      } catch (const ComputeError& error) {
        found.fill({{}, {}, error.what()});
        is_lost = true;  // for any one lane
      }
      costs[own[indices[0]]] = batch.cost;
      for (size_t l = 0; l < indices.size(); ++l) {
        const bool repeats = T::limb_count != 0 && (is_lost || is_out_of_range(found[l], demands.floor));
        outcomes[own[indices[l]]] = repeats ? solve_alone(alike[indices[l]], demands) : std::move(found[l]);
      }
    });
  }
  steps += std::reduce(costs.begin(), costs.end());
  return outcomes;
}

std::vector<std::string> DrivenProblem::divergences(const Ball& frequency) const {
  std::vector<std::string> failures(medium_.readings.size());
  if (!has_tail()) return failures;
  const Precision precision(Effort::double_double_bits);
  Batch<Big> batch{{Effort::double_bits}, {Big(frequency)}, {frequency.to_complex()}};
  medium_.free.complete(batch);
  for (const End& end : ends_) end.note_divergences(batch, failures);
  return failures;
}

}  // namespace qnmasym::inline response
