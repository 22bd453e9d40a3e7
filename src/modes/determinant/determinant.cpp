#include "modes/determinant/determinant.h"

#include <fmt/format.h>

#include "support/errors.h"

namespace qnmasym::inline modes {
namespace {

const NumericProblem& with_conditions_checked(const NumericProblem& problem) {
  const int size = problem.system().size();
  int kept = 0;
  for (const Selection& selection : problem.selections) {
    if (!selection.problem().empty()) throw ComputeError("at a boundary, " + selection.problem());
    kept += selection.kept_count();
  }
  if (kept == size) return problem;
  for (const Boundary& boundary : problem.system().boundaries) {
    if (boundary.condition != Condition::linear) continue;
    throw LocatedError(
        fmt::format("{}: error: the boundaries impose {} and {} conditions, {} in all, and a system of "
                    "size {} needs {}",
                    boundary.place, size - problem.selections[0].kept_count(),
                    size - problem.selections[1].kept_count(), 2 * size - kept, size, size));
  }
  throw ComputeError(
      fmt::format("the boundaries keep {} local solutions in all, and a discrete spectrum needs {}, the size "
                  "of the system",
                  kept, size));
}

}  // namespace

Determinant::Determinant(const NumericProblem& problem)
    : connection_(with_conditions_checked(problem)),
      routes_(connection_, [this](std::span<const Probe> probes, std::span<const Route> routes, int threads) {
        return routed_values(probes, routes, threads);
      }) {}

Arguments Determinant::arguments_at(const Place& place) const {
  const Precision precision(Effort::double_bits);
  Batch<OneDouble> batch{{}, {place.z}, {place.from}};
  complete(batch);
  return batch.arguments_of(0);
}

std::vector<Value> Determinant::routed_values(std::span<const Probe> probes, std::span<const Route> routes,
                                              int threads) const {
  std::vector<Value> values(probes.size());
  in_batches(probes, threads, [&]<class T>(Batch<T>& batch, std::span<const int> indices) {
    PerLane<T, Route> own;
    for (size_t l = 0; l < own.size(); ++l) own[l] = routes[probe_in_lane(indices, l)];
    auto found = problem().completed(batch, [&] {
      return connection_.minor_of(batch, {connection_.kept(0, batch), connection_.kept(1, batch)}, own,
                                  threads);
    });
    for (size_t l = 0; l < indices.size(); ++l) values[indices[l]] = std::move(found[l]);
  });
  return values;
}

std::vector<Value> Determinant::values(std::span<const Probe> probes, int threads) const {
  return routes_.values(probes, threads);
}

std::vector<Value> Determinant::plain_values(std::span<const Probe> probes, int threads) const {
  return routed_values(probes, std::vector(probes.size(), connection_.usual_route(Variant::first)), threads);
}

std::vector<Value> Determinant::side_values(int side, Destination destination, std::span<const Probe> probes,
                                            int threads) const {
  return values_in_batches(probes, threads, [&](auto& batch) {
    return problem().completed(batch, [&] { return connection_.alone(side, batch, destination); });
  });
}

std::vector<Value> Determinant::residue_values(int side, int branch, int rank, std::span<const Probe> probes,
                                               int threads) const {
  return values_in_batches(probes, threads, [&]<class T>(Batch<T>& batch) {
    return problem().completed(batch, [&] {
      const Dense<T> term =
          connection_.side(side).resonant_term(batch, *connection_.kept(side, batch)[0], branch);
      const Dense<T> minor =
          generic_columns<T>(rank, term.rows) * term * generic_columns<T>(term.columns(), rank);
      return determinant_values<T>({minor}, batch.cost);
    });
  });
}

std::vector<Value> Determinant::sine_values(std::span<const Probe> probes, int threads) const {
  return values_in_batches(probes, threads, [&](auto& batch) {
    return problem().completed(batch, [&] { return connection_.sine(batch); });
  });
}

}  // namespace qnmasym::inline modes
