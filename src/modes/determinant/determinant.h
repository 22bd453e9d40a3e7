#pragma once

#include <memory>

#include "modes/determinant/batching.h"
#include "modes/determinant/connection.h"
#include "modes/determinant/routes.h"

namespace qnmasym::inline modes {

/// The values of the matching determinant D(omega): the solutions kept at both boundaries, side by side at
/// the matching point.
class Determinant {
 public:
  /// Throws ComputeError if the boundary conditions define none, or InputError if they are too few or too
  /// many.
  explicit Determinant(const NumericProblem& problem);

  const NumericProblem& problem() const { return connection_.problem(); }
  const Connection& connection() const { return connection_; }
  double scale() const { return problem().layout.scale; }

  /// By the routes that lose least.
  std::vector<Value> values(std::span<const Probe> probes, int threads) const;
  /// By the usual route, in which no moving singular point meets a path but at the matching point.
  std::vector<Value> plain_values(std::span<const Probe> probes, int threads) const;
  /// Of Connection::alone.
  std::vector<Value> side_values(int side, Destination destination, std::span<const Probe> probes,
                                 int threads) const;
  /// A minor of KeptSpace::resonant_term, of the given size.
  std::vector<Value> residue_values(int side, int branch, int rank, std::span<const Probe> probes,
                                    int threads) const;

  /// As NumericProblem::complete.
  template <class T>
  void complete(Batch<T>& batch) const {
    problem().complete(batch);
  }
  /// All of them in double precision.
  Arguments arguments_at(const Place& place) const;

 private:
  /// Each probe by its own route.
  std::vector<Value> routed_values(std::span<const Probe> probes, std::span<const Route> routes,
                                   int threads) const;

  Connection connection_;
  Routes routes_;
};

}  // namespace qnmasym::inline modes
