#include "modes/determinant/kept_columns.h"

#include "modes/determinant/batching.h"

namespace qnmasym::inline modes {

std::vector<KeptColumns> kept_columns(const Determinant& determinant, int side, std::span<const Probe> probes,
                                      int threads) {
  const Connection& connection = determinant.connection();
  std::vector<KeptColumns> found(probes.size());
  in_batches(probes, threads, [&]<class T>(Batch<T>& batch, std::span<const int> indices) {
    const PerLane<T, Value> outcomes = determinant.problem().completed(batch, [&] {
      PerLane<T, Route> routes;
      routes.fill(connection.usual_route(Variant::first));
      const Solutions<T> own = connection.solutions(side, batch, connection.kept(side, batch), routes);
      PerLane<T, Value> failures;
      for (int l = 0; l < std::ssize(indices); ++l) {
        failures[l].failure = own.failure[l];
        Dense<Big>& copy = found[indices[l]].columns = Dense<Big>(own.columns.rows, 0);
        for (const T& entry : own.columns.entries) copy.entries.emplace_back(entry.to_ball(l));
      }
      return failures;
    });
    for (size_t l = 0; l < indices.size(); ++l) found[indices[l]].failure = outcomes[l].failure;
  });
  return found;
}

}  // namespace qnmasym::inline modes
